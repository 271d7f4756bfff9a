package pipeport.flink.example;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.time.Duration;
import java.time.temporal.Temporal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SimpleStringEncoder;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.connector.file.sink.FileSink;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.filesystem.bucketassigners.BasePathBucketAssigner;
import org.apache.flink.streaming.api.functions.sink.filesystem.rollingpolicies.OnCheckpointRollingPolicy;
import org.apache.flink.types.Either;
import org.apache.flink.types.Row;
import pipeport.flink.OnnxScorer;
import pipeport.flink.OnnxScorer.Scores;

/**
 * A job that scores each CSV file that arrives in a folder. Its answers appear as JSON Lines in
 * OUTPUT/scored and OUTPUT/unscored, exactly once, at each checkpoint.
 *
 * @param keep columns to copy to the output, beside the model's own
 * @param columns the names of a file's columns, where it has no header
 */
public record ScoreFolder(Path inbox, Path output, List<String> keep, List<String> columns) {
    private static final String USAGE = "Usage: MODEL.onnx INBOX OUTPUT [--keep A,B] [--columns A,B,C]";
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final Gson JSON =
            new GsonBuilder().serializeNulls().disableHtmlEscaping().create();

    public static void main(String[] args) throws Exception {
        Map<String, List<String>> flags = new LinkedHashMap<>(Map.of("--keep", List.of(), "--columns", List.of()));
        for (int at = 3; at + 1 < args.length; at += 2) {
            flags.put(args[at], List.of(args[at + 1].split(",")));
        }
        if (args.length < 3 || args.length % 2 == 0 || flags.size() > 2) {
            throw new IllegalArgumentException(USAGE);
        }
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
        if (!env.getCheckpointConfig().isCheckpointingEnabled()) {
            env.enableCheckpointing(Duration.ofSeconds(10).toMillis());
        }
        new ScoreFolder(new Path(args[1]), new Path(args[2]), flags.get("--keep"), flags.get("--columns"))
                .addTo(env, OnnxScorer.of(Files.readAllBytes(Paths.get(args[0]))));
        env.execute("Score " + args[1]);
    }

    /** Gives the streams that it writes, for more sinks. */
    public Scores addTo(StreamExecutionEnvironment env, OnnxScorer scorer) {
        CsvRows format = new CsvRows(
                Stream.concat(keep.stream(), scorer.inputNames().stream())
                        .distinct()
                        .toList(),
                columns);
        FileSource<Either<String, Row>> source = FileSource.forRecordStreamFormat(format, inbox)
                .monitorContinuously(POLL)
                .build();
        DataStream<Either<String, Row>> lines = env.fromSource(source, WatermarkStrategy.noWatermarks(), "CSV files");

        Scores scores = scorer.score(lines.filter(Either::isRight).map(Either::right, format.rowType()));
        DataStream<String> unreadable = lines.filter(Either::isLeft)
                .map(line -> JSON.toJson(Map.of("$status", "invalid", "$reason", line.left())), Types.STRING);
        asJson(scores.scored()).sinkTo(sink("scored"));
        asJson(scores.unscored()).union(unreadable).sinkTo(sink("unscored"));
        return scores;
    }

    private static DataStream<String> asJson(DataStream<Row> rows) {
        String[] names = ((RowTypeInfo) rows.getType()).getFieldNames();
        return rows.map(
                row -> {
                    Map<String, Object> fields = new LinkedHashMap<>();
                    for (int at = 0; at < names.length; at++) {
                        fields.put(names[at], plain(row.getField(at)));
                    }
                    return JSON.toJson(fields);
                },
                Types.STRING);
    }

    /** JSON has no dates, NaN or infinity, so they are written as text. */
    private static Object plain(Object value) {
        if (value != null && value.getClass().isArray()) {
            return IntStream.range(0, Array.getLength(value))
                    .mapToObj(at -> plain(Array.get(value, at)))
                    .toList();
        }
        boolean isText =
                value instanceof Temporal || value instanceof Number number && !Double.isFinite(number.doubleValue());
        return isText ? value.toString() : value;
    }

    private FileSink<String> sink(String folder) {
        return FileSink.forRowFormat(new Path(output, folder), new SimpleStringEncoder<String>())
                .withBucketAssigner(new BasePathBucketAssigner<>())
                .withRollingPolicy(OnCheckpointRollingPolicy.build())
                .build();
    }
}
