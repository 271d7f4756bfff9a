package pipeport;

/**
 * Why a row has no answer.
 *
 * @param isUnsupported the engine may have an answer, and the gap is pipeport's
 */
public record Cause(Status status, String reason, boolean isUnsupported) {
    static Cause invalid(String reason) {
        return new Cause(Status.INVALID, reason, false);
    }

    static Cause unsupported(String condition) {
        return new Cause(Status.INVALID, "pipeport has no answer where " + condition, true);
    }
}
