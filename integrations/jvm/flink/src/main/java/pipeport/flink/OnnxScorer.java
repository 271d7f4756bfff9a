package pipeport.flink;

import java.io.Serializable;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.typeutils.ListTypeInfo;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.types.Row;
import org.apache.flink.util.OutputTag;
import pipeport.Column;
import pipeport.Options;
import pipeport.Scorer;

/**
 * Scores the rows of a stream with an ONNX file.
 *
 * <pre>{@code
 * Scores scores = OnnxScorer.of(Files.readAllBytes(path)).withBatchSize(512).score(rows);
 * }</pre>
 *
 * @param model the file's bytes, which each task loads once
 * @param batchSize the most rows that are scored together
 * @param maxWait how long a row may wait for its batch to fill
 * @param feeds from an input to the field that feeds it, where their names differ
 */
public record OnnxScorer(byte[] model, int batchSize, Duration maxWait, Map<String, String> feeds, Options options)
        implements Serializable {
    static final List<Column> FAULT =
            List.of(new Column("$status", "string", String.class), new Column("$reason", "string", String.class));

    /**
     * Each row goes to exactly one of the two streams.
     *
     * @param scored the rows, with a field added for each of the model's outputs
     * @param unscored the side output: the rows with {@code $status} and {@code $reason} added
     */
    public record Scores(SingleOutputStreamOperator<Row> scored, DataStream<Row> unscored) {}

    public OnnxScorer {
        if (batchSize < 1 || maxWait.isNegative()) {
            throw new IllegalArgumentException("The batch size must be at least 1, and the wait not negative.");
        }
        feeds = Map.copyOf(feeds);
    }

    public static OnnxScorer of(byte[] model) {
        return new OnnxScorer(model, 256, Duration.ofMillis(100), Map.of(), Options.DEFAULTS);
    }

    public OnnxScorer withBatchSize(int rows) {
        return new OnnxScorer(model, rows, maxWait, feeds, options);
    }

    public OnnxScorer withMaxWait(Duration wait) {
        return new OnnxScorer(model, batchSize, wait, feeds, options);
    }

    public OnnxScorer withFeed(String input, String field) {
        Map<String, String> more = new HashMap<>(feeds);
        more.put(input, field);
        return new OnnxScorer(model, batchSize, maxWait, more, options);
    }

    public OnnxScorer withOptions(Options given) {
        return new OnnxScorer(model, batchSize, maxWait, feeds, given);
    }

    /** The fields that a row must have. */
    public List<String> inputNames() {
        try (Scorer loaded = load()) {
            return loaded.inputNames().stream().map(this::fieldFor).toList();
        }
    }

    /** The rows' type must name their fields, as {@code Types.ROW_NAMED} does. */
    public Scores score(DataStream<Row> rows) {
        if (!(rows.getType() instanceof RowTypeInfo type)) {
            throw new IllegalArgumentException("The rows' fields have no names. Give the stream a Types.ROW_NAMED.");
        }
        List<String> names = List.of(type.getFieldNames());
        try (Scorer loaded = load()) {
            checkFields(loaded, type);
            JobZone.check(loaded, rows.getExecutionEnvironment().getConfiguration());
            OutputTag<Row> tag = new OutputTag<>("unscored", extended(type, FAULT));
            SingleOutputStreamOperator<Row> scored =
                    rows.transform("Score", extended(type, loaded.outputs()), new ScoringOperator(this, names, tag));
            return new Scores(scored, scored.getSideOutput(tag));
        }
    }

    Scorer load() {
        return Scorer.of(model, options);
    }

    String fieldFor(String input) {
        return feeds.getOrDefault(input, input);
    }

    private void checkFields(Scorer loaded, RowTypeInfo type) {
        feeds.keySet().forEach(loaded::typeOf);
        List<String> names = List.of(type.getFieldNames());
        List<String> absent = loaded.inputNames().stream()
                .map(this::fieldFor)
                .filter(name -> !names.contains(name))
                .toList();
        if (!absent.isEmpty()) {
            throw new IllegalArgumentException(
                    "The model needs the fields " + absent + ", and the rows have " + names + ".");
        }
        for (String input : loaded.inputNames()) {
            TypeInformation<?> field = type.getTypeAt(names.indexOf(fieldFor(input)));
            Class<?> own = field instanceof ListTypeInfo<?> list
                    ? list.getElementTypeInfo().getTypeClass().arrayType()
                    : field.getTypeClass();
            loaded.checkColumn(input, own, field.toString());
        }
    }

    private static TypeInformation<Row> extended(RowTypeInfo type, List<Column> added) {
        for (Column column : added) {
            if (type.hasField(column.name())) {
                throw new IllegalArgumentException(
                        "The rows already have a field " + column.name() + ", which scoring adds.");
            }
        }
        Stream<String> names =
                Stream.concat(Stream.of(type.getFieldNames()), added.stream().map(Column::name));
        Stream<TypeInformation<?>> types =
                Stream.concat(Stream.of(type.getFieldTypes()), added.stream().map(OnnxScorer::typeOf));
        return Types.ROW_NAMED(names.toArray(String[]::new), types.toArray(TypeInformation<?>[]::new));
    }

    private static TypeInformation<?> typeOf(Column column) {
        Class<?> own = column.valueClass();
        if (own == Map.class) {
            TypeInformation<?> key = column.type().startsWith("map<string") ? Types.STRING : Types.LONG;
            return Types.MAP(key, Types.FLOAT);
        }
        if (own == String[].class) {
            return Types.OBJECT_ARRAY(Types.STRING);
        }
        return own == LocalDate.class
                ? Types.LOCAL_DATE
                : own == LocalDateTime.class ? Types.LOCAL_DATE_TIME : TypeInformation.of(own);
    }
}
