package pipeport.flink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import pipeport.Vectors;
import pipeport.flink.example.ScoreFolder;

@Timeout(600)
class ScoreFolderTest {
    @TempDir
    Path folder;

    /** Stands behind the scorer, and fails its task once, in the middle of a batch. */
    static final class FailsOnce extends RichMapFunction<Row, Integer> {
        static final AtomicInteger SEEN = new AtomicInteger();
        static final Set<Integer> ATTEMPTS = ConcurrentHashMap.newKeySet();

        @Override
        public void open(OpenContext context) {
            TaskInfo task = getRuntimeContext().getTaskInfo();
            assertEquals(2, task.getNumberOfParallelSubtasks());
            ATTEMPTS.add(task.getAttemptNumber());
        }

        @Override
        public Integer map(Row row) {
            if (SEEN.incrementAndGet() == 140) {
                throw new IllegalStateException("The task fails on purpose.");
            }
            return row.getArity();
        }
    }

    @Test
    void scoresEachRowOnceAcrossAFailure() throws Exception {
        List<String> csv = Files.readAllLines(Vectors.ROOT.resolve("examples/churn/customers.csv"));
        Path inbox = Files.createDirectory(folder.resolve("inbox"));
        StreamExecutionEnvironment env = Cluster.start(2, 1);
        env.enableCheckpointing(300);
        // No batch fills or times out, so a row can leave only before a checkpoint.
        OnnxScorer scorer = Cluster.scorer("composed").withBatchSize(10_000).withMaxWait(Duration.ofDays(1));
        new ScoreFolder(flinkPath(inbox), flinkPath(folder), List.of("RowNumber"), List.of())
                .addTo(env, scorer)
                .scored()
                .map(new FailsOnce())
                .sinkTo(new DiscardingSink<>());
        JobClient job = env.executeAsync();
        try {
            deliver(inbox, "a.csv", csv.get(0), csv.subList(1, 51));
            deliver(inbox, "b.csv", csv.get(0), csv.subList(51, 101));
            awaitLines("scored", 100, job);
            deliver(inbox, "c.csv", csv.get(0), csv.subList(101, 151));
            deliver(inbox, "d.csv", csv.get(0), csv.subList(151, 201));
            awaitLines("scored", 200, job);
            deliver(
                    inbox,
                    "e.csv",
                    csv.get(0),
                    List.of("#" + csv.get(1).replace("Germany", "Atlantis"), "# a comment", "1,2", "3,\"4"));
            awaitLines("unscored", 3, job);
        } finally {
            if (!job.getJobExecutionResult().isDone()) {
                job.cancel().get();
            }
        }

        assertEquals(Set.of(0, 1), FailsOnce.ATTEMPTS);
        assertTrue(FailsOnce.SEEN.get() > 200, "some rows were read again after the restart");
        List<JsonObject> expected = jsonLines(Vectors.ROOT.resolve("fixtures/flink-churn/expected.jsonl"));
        List<JsonObject> scored = committed("scored");
        scored.sort(Comparator.comparing(row -> row.get("RowNumber").getAsInt()));
        assertEquals(expected.size(), scored.size());
        for (int at = 0; at < expected.size(); at++) {
            assertEquals(
                    csv.get(at + 1).split(",")[0],
                    scored.get(at).get("RowNumber").getAsString());
            assertEquals(probability(expected.get(at)), probability(scored.get(at)), 1e-5);
        }
        List<String> reasons = committed("unscored").stream()
                .map(row -> row.get("$reason").getAsString())
                .sorted()
                .toList();
        assertTrue(reasons.get(0).contains("\"GeographyStr\" is null or unseen"), reasons.get(0));
        assertEquals(
                List.of("the line does not have 11 fields: 1,2", "the line does not have 11 fields: 3,\"4"),
                reasons.subList(1, reasons.size()));
    }

    @Test
    void scoresRawRowsWithScikitLearnAndKerasInOneFile() throws Exception {
        List<String> csv = Files.readAllLines(Vectors.ROOT.resolve("examples/churn/customers.csv"));
        Path inbox = Files.createDirectory(folder.resolve("inbox"));
        deliver(inbox, "customers.csv", csv.get(0), csv.subList(1, csv.size()));
        StreamExecutionEnvironment env = Cluster.start(2, 0);
        env.enableCheckpointing(300);
        new ScoreFolder(flinkPath(inbox), flinkPath(folder), List.of("RowNumber"), List.of())
                .addTo(env, Cluster.scorer("sklearn-keras"));
        JobClient job = env.executeAsync();
        try {
            awaitLines("scored", 200, job);
        } finally {
            job.cancel().get();
        }

        List<JsonObject> expected = jsonLines(Vectors.ROOT.resolve("examples/sklearn-keras/expected.jsonl"));
        for (JsonObject row : committed("scored")) {
            JsonObject answer = expected.get(row.get("RowNumber").getAsInt() - 2001);
            assertEquals(probability(answer), probability(row), 1e-5);
        }
    }

    private static double probability(JsonObject row) {
        return row.getAsJsonArray("exit_probability").get(0).getAsDouble();
    }

    private static org.apache.flink.core.fs.Path flinkPath(Path path) {
        return new org.apache.flink.core.fs.Path(path.toUri());
    }

    /** Renamed into place, since Flink reads a file once, as soon as it sees it. */
    private void deliver(Path inbox, String name, String header, List<String> rows) throws IOException {
        Path draft = Files.write(
                folder.resolve(name),
                Stream.concat(Stream.of(header), rows.stream()).toList());
        Files.move(draft, inbox.resolve(name));
    }

    private void awaitLines(String sink, int count, JobClient job) throws Exception {
        while (committed(sink).size() < count) {
            if (job.getJobExecutionResult().isDone()) {
                throw new AssertionError(
                        "The job ended: " + job.getJobExecutionResult().get());
            }
            Thread.sleep(100);
        }
    }

    private List<JsonObject> committed(String sink) throws IOException {
        List<JsonObject> rows = new ArrayList<>();
        try (Stream<Path> files = Files.list(Files.createDirectories(folder.resolve(sink)))) {
            for (Path file : files.filter(path -> path.getFileName().toString().startsWith("part-"))
                    .toList()) {
                rows.addAll(jsonLines(file));
            }
        }
        return rows;
    }

    private static List<JsonObject> jsonLines(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .map(line -> JsonParser.parseString(line).getAsJsonObject())
                .toList();
    }
}
