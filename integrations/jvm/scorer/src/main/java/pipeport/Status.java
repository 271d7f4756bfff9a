package pipeport;

/** What became of a row. The ordinal is the file's {@code row_status}. */
public enum Status {
    SCORED,
    /** The engine drops the row. */
    SKIPPED,
    /** The engine throws on the row, or pipeport has no answer for it. */
    INVALID
}
