package pipeport.flink;

/** What became of one row. */
sealed interface Outcome {
    /** One value for each of the model's outputs. */
    record Scored(Object[] values) implements Outcome {}

    /** The status is "skipped" or "invalid". */
    record Unscored(String status, String reason) implements Outcome {}

    static Outcome invalid(String reason) {
        return new Unscored("invalid", reason);
    }
}
