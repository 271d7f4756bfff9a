package pipeport;

/** A value does not fit its input. Whoever catches it knows which, and says so. */
final class Unfit extends RuntimeException {
    /** Null where the value is just not of the input's type. */
    final transient Cause cause;

    Unfit() {
        this(null);
    }

    Unfit(Cause cause) {
        super(null, null, false, false);
        this.cause = cause;
    }
}
