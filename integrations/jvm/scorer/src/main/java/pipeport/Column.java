package pipeport;

/**
 * An output of a model.
 *
 * @param type as Spark's SQL names it, or {@code vector}
 * @param valueClass the class of each value that is not null
 */
public record Column(String name, String type, Class<?> valueClass) {}
