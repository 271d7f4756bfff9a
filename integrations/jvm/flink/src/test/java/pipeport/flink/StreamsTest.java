package pipeport.flink;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** How the operator behaves among Flink's own. */
@Timeout(600)
class StreamsTest {
    private static final Duration FOREVER = Duration.ofDays(1);

    @Test
    void copiesAnArrayThatIsReused() throws Exception {
        StreamExecutionEnvironment env = Cluster.start(1, 0);
        env.getConfig().enableObjectReuse();
        TypeInformation<?> vector = Types.PRIMITIVE_ARRAY(Types.DOUBLE);
        TypeInformation<Row> type = Types.ROW_NAMED(
                new String[] {"coded", "x", "y", "count", "dense", "sparse"},
                Types.INT,
                Types.DOUBLE,
                Types.DOUBLE,
                Types.INT,
                vector,
                vector);
        double[] reused = new double[6];
        DataStream<Row> rows = env.fromData(-100.0, 100.0)
                .map(
                        first -> {
                            reused[0] = first;
                            return Row.of(3, -0.5, 30.0, 3, reused, new double[10]);
                        },
                        type);
        List<String> found = Cluster.scorer("buckets")
                .withMaxWait(FOREVER)
                .score(rows)
                .scored()
                .map(row -> row.<double[]>getFieldAs("dense")[0] + " " + row.<double[]>getFieldAs("denseBits")[0])
                .executeAndCollect(2);
        assertEquals(List.of("-100.0 0.0", "100.0 1.0"), found);
    }

    /** Goes idle after each row. */
    static final class Idles implements WatermarkGenerator<Row> {
        @Override
        public void onEvent(Row row, long time, WatermarkOutput output) {
            output.markIdle();
        }

        @Override
        public void onPeriodicEmit(WatermarkOutput output) {}
    }

    @Test
    void flushesWhenItsSourceGoesIdle(@TempDir Path folder) throws Exception {
        TypeInformation<Row> type = Types.ROW_NAMED(new String[] {"text"}, Types.STRING);
        DataStream<Row> rows = Cluster.endless(folder, "slow")
                .map(text -> Row.of(text), type)
                .assignTimestampsAndWatermarks(WatermarkStrategy.forGenerator(context -> new Idles()));
        // The batch never fills or times out, so only the change of status can send the row on.
        List<Row> scored = Cluster.scorer("words")
                .withMaxWait(FOREVER)
                .score(rows)
                .scored()
                .executeAndCollect(1);
        assertEquals("slow", scored.get(0).getField("text"));
    }
}
