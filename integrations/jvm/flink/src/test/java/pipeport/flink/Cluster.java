package pipeport.flink;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.reader.TextLineInputFormat;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import pipeport.Vectors;

/** A mini-cluster in this process, and the models that test/engines/jvm-models.js wrote. */
final class Cluster {
    private static final List<String> ADDRESSES = List.of(
            "rest.address",
            "rest.bind-address",
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host");

    private Cluster() {}

    static StreamExecutionEnvironment start(int parallelism, int restarts) {
        Configuration config = new Configuration();
        ADDRESSES.forEach(key -> config.setString(key, "127.0.0.1"));
        config.setString("pipeline.generic-types", "false");
        config.setString("rest.bind-port", "0");
        config.setString("restart-strategy.type", "fixed-delay");
        config.setString("restart-strategy.fixed-delay.attempts", String.valueOf(restarts));
        return StreamExecutionEnvironment.createLocalEnvironment(parallelism, config);
    }

    /** A stream that gives these lines, and then stays open with no checkpoint and no watermark. */
    static DataStream<String> endless(Path folder, String... lines) throws IOException {
        Files.write(folder.resolve("lines"), List.of(lines));
        FileSource<String> source = FileSource.forRecordStreamFormat(
                        new TextLineInputFormat(), new org.apache.flink.core.fs.Path(folder.toUri()))
                .monitorContinuously(Duration.ofDays(1))
                .build();
        return start(1, 0).fromSource(source, WatermarkStrategy.noWatermarks(), "lines");
    }

    static OnnxScorer scorer(String name) throws IOException {
        return OnnxScorer.of(Files.readAllBytes(Vectors.MODELS.resolve(name + ".onnx")));
    }
}
