package pipeport.flink;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(600)
class OnnxScorerTest {
    private static final Duration FOREVER = Duration.ofDays(1);
    private static final TypeInformation<Row> TEXT = Types.ROW_NAMED(new String[] {"text"}, Types.STRING);

    @TempDir
    java.nio.file.Path folder;

    @Test
    void flushesAFullBatch() throws Exception {
        OnnxScorer scorer = Cluster.scorer("words").withBatchSize(2).withMaxWait(FOREVER);
        List<Row> rows =
                scorer.score(endless("The FOOD was great", "")).scored().executeAndCollect(2);
        assertArrayEquals(new String[] {"food", "great"}, rows.get(0).getFieldAs("words"));
        assertArrayEquals(new String[0], rows.get(1).getFieldAs("words"));
    }

    @Test
    void flushesARowThatHasWaited() throws Exception {
        List<Row> rows = Cluster.scorer("words").score(endless("slow")).scored().executeAndCollect(1);
        assertArrayEquals(new String[] {"slow"}, rows.get(0).getFieldAs("words"));
    }

    @Test
    void flushesAtTheEndAndSendsBadRowsAside() throws Exception {
        TypeInformation<Row> type = Types.ROW_NAMED(
                new String[] {"coded", "x", "y", "count", "dense", "sparse"},
                Types.INT,
                Types.STRING,
                Types.DOUBLE,
                Types.INT,
                Types.PRIMITIVE_ARRAY(Types.DOUBLE),
                Types.PRIMITIVE_ARRAY(Types.FLOAT));
        DataStream<Row> rows = Cluster.start(1, 0)
                .fromData(
                        type,
                        Row.of(null, "-0.5", 30.0, 3, new double[6], new float[10]),
                        Row.of(3, "-0.5", 61.0, 3, new double[6], new float[10]),
                        Row.of(3, "-0.5", 30.0, 6, new double[6], new float[10]),
                        Row.of(3, "1d", 30.0, 3, new double[6], new float[10]),
                        Row.of(3, "-0.5", 30.0, 3, new double[2], new float[10]));
        OnnxScorer.Scores scores =
                Cluster.scorer("buckets").withMaxWait(FOREVER).score(rows);
        List<String> outcomes = scores
                .scored()
                .map(row -> "scored " + row.getField("xBucket") + " " + row.getField("yBucket"))
                .union(scores.unscored().map(row -> row.getField("$status") + " " + row.getField("$reason")))
                .executeAndCollect(6)
                .stream()
                .sorted()
                .toList();

        assertEquals(5, outcomes.size());
        assertEquals("invalid \"dense\" has 2 slots, not 6", outcomes.get(0));
        assertEquals("invalid \"x\" holds 1d, which is no double", outcomes.get(1));
        assertTrue(
                outcomes.get(2).matches("invalid Bucketizer_\\w+: \"count\" is NaN or outside the splits"),
                outcomes.get(2));
        assertEquals("scored 1.0 2.0", outcomes.get(3));
        assertEquals("skipped Bucketizer_2: \"y\" is NaN or outside the splits", outcomes.get(4));
    }

    @Test
    void namesWhatIsMissingBeforeTheJobStarts() throws Exception {
        DataStream<Row> rows = Cluster.start(1, 0).fromData(TEXT, Row.of("a"));
        OnnxScorer churn = Cluster.scorer("composed");
        assertTrue(assertThrows(IllegalArgumentException.class, () -> churn.score(rows))
                .getMessage()
                .contains("GeographyStr"));
        DataStream<Row> longs =
                Cluster.start(1, 0).fromData(Types.ROW_NAMED(new String[] {"t"}, Types.LONG), Row.of(1L));
        OnnxScorer instants = Cluster.scorer("instants");
        String message = assertThrows(IllegalArgumentException.class, () -> instants.score(longs))
                .getMessage();
        assertTrue(message.startsWith("The model takes \"t\" as timestamp, but it is Long."), message);
    }

    private DataStream<Row> endless(String... texts) throws Exception {
        return Cluster.endless(folder, texts).map(text -> Row.of(text), TEXT);
    }
}
