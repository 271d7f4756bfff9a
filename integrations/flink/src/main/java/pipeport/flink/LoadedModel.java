package pipeport.flink;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** An ONNX file that pipeport wrote, in a session of ONNX Runtime. See docs/artifacts.md. */
final class LoadedModel implements AutoCloseable {
    private static final String ROW_STATUS = "row_status";
    private static final List<String> STATUSES = List.of("scored", "skipped", "invalid");

    final List<Column> inputs;
    final List<Column> outputs;
    private final OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    private final OrtSession session;
    private final List<Feed> feeds = new ArrayList<>();
    private final String nullString;
    private final JsonObject causes;

    LoadedModel(byte[] file) throws OrtException {
        try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
            // Flink's parallelism says how many cores to use.
            options.setIntraOpNumThreads(1);
            session = runtime.createSession(file, options);
        }
        Map<String, String> metadata = session.getMetadata().getCustomMetadata();
        if (!metadata.containsKey("pipeport.schema")) {
            session.close();
            throw new IllegalArgumentException(
                    "The model does not say what its columns are. Write it with pipeport convert or pipeport compose.");
        }
        inputs = Column.listFrom(metadata.get("pipeport.schema"));
        outputs = Column.listFrom(metadata.get("pipeport.output_schema"));
        nullString = metadata.getOrDefault("pipeport.null_string", "");
        causes = JsonParser.parseString(metadata.getOrDefault("pipeport.status_causes", "{}")).getAsJsonObject();
        for (Column input : inputs) {
            long[] shape = ((TensorInfo) session.getInputInfo().get(input.name()).getInfo()).getShape();
            feeds.add(new Feed(input, shape[shape.length - 1], nullString));
        }
    }

    /** Each row is a function from a column's name to its value. A bad row never fails the others. */
    List<Outcome> score(List<Function<String, Object>> rows) {
        List<Outcome> outcomes = new ArrayList<>();
        List<List<Object[]>> fed = new ArrayList<>();
        for (Function<String, Object> row : rows) {
            try {
                fed.add(feeds.stream().map(feed -> feed.items(row.apply(feed.column().name()))).toList());
                outcomes.add(null);
            } catch (Feed.Unfit unfit) {
                outcomes.add(Outcome.invalid(unfit.getMessage()));
            }
        }
        Iterator<Outcome> answers = runOrIsolate(fed).iterator();
        outcomes.replaceAll(known -> known == null ? answers.next() : known);
        return outcomes;
    }

    /** A composed network may throw, as on an index it lacks. Halving the batch finds the row. */
    private List<Outcome> runOrIsolate(List<List<Object[]>> rows) {
        try {
            return rows.isEmpty() ? List.of() : run(rows);
        } catch (OrtException failure) {
            if (rows.size() == 1) {
                return List.of(Outcome.invalid(failure.getMessage()));
            }
            int middle = rows.size() / 2;
            return Stream.of(rows.subList(0, middle), rows.subList(middle, rows.size()))
                    .flatMap(half -> runOrIsolate(half).stream())
                    .toList();
        }
    }

    private List<Outcome> run(List<List<Object[]>> rows) throws OrtException {
        Map<String, OnnxTensor> tensors = new HashMap<>();
        try {
            for (int at = 0; at < feeds.size(); at++) {
                int column = at;
                List<Object[]> values = rows.stream().map(row -> row.get(column)).toList();
                tensors.put(inputs.get(at).name(), feeds.get(at).tensor(runtime, values));
            }
            try (OrtSession.Result result = session.run(tensors)) {
                return outcomes(result, rows.size());
            }
        } finally {
            OnnxValue.close(tensors);
        }
    }

    private List<Outcome> outcomes(OrtSession.Result result, int rowCount) throws OrtException {
        OnnxValue status = result.get(ROW_STATUS).orElse(null);
        long[] codes = status == null ? new long[rowCount] : (long[]) status.getValue();
        List<Object> columns = new ArrayList<>();
        for (Column output : outputs) {
            columns.add(result.get(output.name()).orElseThrow().getValue());
        }
        List<Outcome> outcomes = new ArrayList<>();
        for (int row = 0; row < rowCount; row++) {
            Object[] values = new Object[outputs.size()];
            for (int at = 0; at < values.length; at++) {
                values[at] = outputs.get(at).restored(Array.get(columns.get(at), row), nullString);
            }
            outcomes.add(codes[row] == 0 ? new Outcome.Scored(values) : unscored(STATUSES.get((int) codes[row])));
        }
        return outcomes;
    }

    /** The graph gives a row's status but not its cause, so the reason lists those that it can have. */
    private Outcome unscored(String status) {
        List<String> listed = causes.has(status)
                ? causes.getAsJsonArray(status).asList().stream().map(JsonElement::getAsString).toList()
                : List.of();
        return new Outcome.Unscored(status, (listed.size() > 1 ? "one of: " : "") + String.join("; ", listed));
    }

    @Override
    public void close() throws OrtException {
        session.close();
    }
}
