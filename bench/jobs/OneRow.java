import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtSession;
import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import java.lang.management.ManagementFactory;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pipeport.Scorer;

/** Times one row at a time, by ONNX Runtime alone and by the scorer, on one thread: java OneRow.java ROWS ONNX */
class OneRow {
    private static final int TURNS = 30;
    private static final long[] ONE = {1};

    interface Way {
        double predictionOf(Map<String, Object> row) throws Exception;
    }

    static final class Timing {
        double seconds = Double.MAX_VALUE;
        double[] predictions;
    }

    public static void main(String[] args) throws Exception {
        List<Map<String, Object>> rows = Files.readAllLines(Path.of(args[0])).stream()
                .map(line -> new Gson().fromJson(line, new TypeToken<Map<String, Object>>() {}))
                .toList();
        // It loads first, and so turns the runtime's telemetry off.
        Scorer model = Scorer.load(Path.of(args[1]));
        List<Way> ways = List.of(bare(args[1]), row -> model.score(row).get("prediction", Double.class));
        List<Timing> timings = List.of(new Timing(), new Timing());
        for (int turn = 0; turn < 2 * TURNS; turn++) {
            Timing timing = timings.get(turn % 2);
            timing.predictions = new double[rows.size()];
            long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            for (int at = 0; at < rows.size(); at++) {
                timing.predictions[at] = ways.get(turn % 2).predictionOf(rows.get(at));
            }
            long spent = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
            timing.seconds = Math.min(timing.seconds, spent / 1e9 / rows.size());
        }
        System.out.println(new Gson().toJson(timings));
    }

    /** The least that a service can do: a tensor of each value, and the run. It checks nothing. */
    static Way bare(String path) throws Exception {
        OrtEnvironment runtime = OrtEnvironment.getEnvironment();
        OrtSession.SessionOptions options = new OrtSession.SessionOptions();
        options.setIntraOpNumThreads(1);
        OrtSession session = runtime.createSession(path, options);
        List<String> names = List.copyOf(session.getInputNames());
        return row -> {
            Map<String, OnnxTensor> feeds = new HashMap<>();
            for (String name : names) {
                feeds.put(
                        name,
                        row.get(name) instanceof Double number
                                ? OnnxTensor.createTensor(runtime, DoubleBuffer.wrap(new double[] {number}), ONE)
                                : OnnxTensor.createTensor(runtime, new String[] {(String) row.get(name)}, ONE));
            }
            try (OrtSession.Result result = session.run(feeds)) {
                return ((double[]) result.get("prediction").orElseThrow().getValue())[0];
            } finally {
                OnnxValue.close(feeds);
            }
        };
    }
}
