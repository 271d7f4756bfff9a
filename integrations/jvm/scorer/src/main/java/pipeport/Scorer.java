package pipeport;

import ai.onnxruntime.OrtException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * An ONNX file that is ready to score, from any number of threads. A file that pipeport converted is
 * scored by its contract, in docs/artifacts.md.
 *
 * <pre>{@code
 * Answer answer = Scorer.load(Path.of("churn.onnx")).score(Map.of("plan", "basic", "months", 7));
 * }</pre>
 */
public final class Scorer implements AutoCloseable {
    private final Graph graph;
    private final Batches batches;
    private final List<String> inputNames;
    private final boolean hasIndependentRows;

    private Scorer(byte[] file, Path path, Options options) {
        try {
            graph = new Graph(file, path, options);
        } catch (IOException | OrtException failure) {
            throw new IllegalArgumentException(
                    "The model cannot be loaded as an ONNX file: " + failure.getMessage(), failure);
        }
        hasIndependentRows = options.independentRows() || graph.contract != null && graph.contract.hasIndependentRows();
        batches = new Batches(graph, hasIndependentRows);
        inputNames = graph.inputs.stream().map(input -> input.name).toList();
    }

    public static Scorer load(Path file) throws IOException {
        return load(file, Options.DEFAULTS);
    }

    public static Scorer load(Path file, Options options) throws IOException {
        return new Scorer(Files.readAllBytes(file), file, options);
    }

    public static Scorer of(byte[] file, Options options) {
        return new Scorer(file, null, options);
    }

    /** A value that does not fit makes the row invalid. A key that is absent throws. */
    public Answer score(Map<String, ?> row) {
        return batches.score(List.of(valuesOf(row))).get(0);
    }

    /** One answer for each row, in their order. */
    public List<Answer> score(List<? extends Map<String, ?>> rows) {
        return batches.score(rows.stream().map(this::valuesOf).toList());
    }

    public List<String> inputNames() {
        return inputNames;
    }

    public List<Column> outputs() {
        return graph.outputs.stream().map(Output::column).toList();
    }

    /** Whether the file says what its columns are. */
    public boolean isConverted() {
        return graph.contract != null;
    }

    public boolean hasLabel() {
        return isConverted()
                && outputs().stream().anyMatch(column -> column.name().equals(graph.contract.prediction()));
    }

    /** Unless the file or the options say so, each row is run alone. */
    public boolean hasIndependentRows() {
        return hasIndependentRows;
    }

    /** As Spark's SQL names it, or {@code vector}. Anyone else's file has a tensor's type and shape. */
    public String typeOf(String input) {
        return inputOf(input).wanted();
    }

    /** For a table, before any row runs. Throws if no value of this class could feed the input. */
    public void checkColumn(String input, Class<?> valueClass, String typeName) {
        if (!inputOf(input).takes(valueClass)) {
            throw new IllegalArgumentException(
                    "The model takes \"%s\" as %s, but it is %s. Cast the column, or convert the pipeline with this schema."
                            .formatted(input, typeOf(input), typeName));
        }
    }

    /** For a job that has a time zone of its own. Gives a warning if the file has another, and throws if it guessed one. */
    public Optional<String> checkZone(ZoneId job) {
        if (!isConverted() || areAlike(job, graph.zone)) {
            return Optional.empty();
        }
        if (graph.contract.assumesUtc()) {
            throw new IllegalArgumentException(
                    ("The job's time zone is %s, and the model was converted for none, so it reads "
                                    + "times in UTC. Convert it with --time-zone %1$s, or run the job in UTC.")
                            .formatted(job));
        }
        return Optional.ofNullable(graph.contract.zone())
                .map(own -> "The job's time zone is %s, but the model keeps to its own, %s.".formatted(job, own));
    }

    /** No call may still be running. */
    @Override
    public void close() {
        try {
            graph.close();
        } catch (OrtException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private Function<String, Object> valuesOf(Map<String, ?> row) {
        return name -> Keys.find(row, name, inputNames);
    }

    private Input inputOf(String name) {
        if (!inputNames.contains(name)) {
            throw new IllegalArgumentException(
                    "The model has no input \"%s\". Its inputs are %s.".formatted(name, inputNames));
        }
        return graph.inputs.get(inputNames.indexOf(name));
    }

    /** Whether two zones' clocks agree, week by week, from 1970 to 2040. */
    private static boolean areAlike(ZoneId one, ZoneId other) {
        return IntStream.range(0, 70 * 52)
                .mapToObj(week -> Instant.EPOCH.plus(7L * week, ChronoUnit.DAYS))
                .allMatch(instant -> one.getRules()
                        .getOffset(instant)
                        .equals(other.getRules().getOffset(instant)));
    }
}
