package pipeport.flink;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Timestamp;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What goes into a stream's model, and what comes out. */
@Timeout(600)
class ValuesTest {
    /** The scored rows, from a stream of one field. */
    private static String scored(OnnxScorer scorer, String field, TypeInformation<?> type, Object... values)
            throws Exception {
        List<Row> rows = Stream.of(values).map(value -> Row.of(value)).toList();
        DataStream<Row> stream = Cluster.start(1, 0).fromData(rows, Types.ROW_NAMED(new String[] {field}, type));
        return scorer.score(stream).scored().executeAndCollect(100).toString();
    }

    @Test
    void readsAClockInTheFilesZone() throws Exception {
        assertEquals(
                "[+I[2024-01-15 09:00:00.0, 9, 1705327200, 2024-01-15T14:00:00Z], +I[null, null, null, null]]",
                scored(
                        Cluster.scorer("instants"),
                        "t",
                        Types.SQL_TIMESTAMP,
                        Timestamp.valueOf("2024-01-15 09:00:00"),
                        null));
        assertEquals(
                "[+I[2024-03-01, 1, 2024-03-02]]",
                scored(Cluster.scorer("dates"), "d", Types.LOCAL_DATE, LocalDate.of(2024, 3, 1)));
    }

    @Test
    void keepsAnEmoji() throws Exception {
        assertEquals("[+I[OK 😀, [ok, 😀]]]", scored(Cluster.scorer("words"), "text", Types.STRING, "OK 😀"));
    }

    @Test
    void takesAnyonesFile() throws Exception {
        OnnxScorer scorer = Cluster.scorer("fixed").withFeed("x", "pair");
        assertEquals("[+I[[1, 2], [-1.0, -2.0]]]", scored(scorer, "pair", Types.LIST(Types.INT), List.of(1, 2)));
    }

    @Test
    void runsANetworkThatMixesRowsRowByRow() throws Exception {
        assertEquals("[+I[1.0, [0.0]], +I[5.0, [0.0]]]", scored(Cluster.scorer("mixed"), "x", Types.DOUBLE, 1.0, 5.0));
    }
}
