package pipeport.flink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.ExceptionUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import pipeport.SparseVector;
import pipeport.Vectors;

@Timeout(600)
class OnnxFunctionTest {
    private static final Map<String, TypeInformation<?>> TYPES = Map.of(
            "double",
            Types.DOUBLE,
            "float",
            Types.FLOAT,
            "integer",
            Types.INT,
            "long",
            Types.LONG,
            "string",
            Types.STRING,
            "boolean",
            Types.BOOLEAN,
            "date",
            Types.LOCAL_DATE,
            "timestamp",
            Types.INSTANT,
            "timestamp_ntz",
            Types.LOCAL_DATE_TIME,
            "vector",
            Types.PRIMITIVE_ARRAY(Types.DOUBLE));

    private final StreamExecutionEnvironment streams = Cluster.start(1, 0);
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(streams);

    @BeforeEach
    void declare() {
        tables.executeSql("CREATE TEMPORARY FUNCTION onnx_score AS 'pipeport.flink.OnnxFunction'");
    }

    private static String at(String name) {
        return Vectors.MODELS.resolve(name + ".onnx").toAbsolutePath().toUri().toString();
    }

    /** All in one job. Flink's SQL has no sparse vector. */
    @Test
    void givesTheContractsAnswers() throws Exception {
        List<Vectors.Batch> batches = Vectors.all().stream()
                .filter(batch -> batch.rows().stream()
                        .flatMap(row -> row.values().stream())
                        .noneMatch(SparseVector.class::isInstance))
                .toList();
        List<CloseableIterator<Row>> results = new ArrayList<>();
        for (Vectors.Batch batch : batches) {
            String inputs = batch.schema().keySet().stream()
                    .map(name -> ", '%s', t.`%1$s`".formatted(name))
                    .collect(Collectors.joining());
            String query = "SELECT a.* FROM %s AS t, LATERAL TABLE(onnx_score('%s'%s)) AS a";
            Table scored = tables.sqlQuery(query.formatted(
                    tableOf(batch), batch.file().toAbsolutePath().toUri(), inputs));
            results.add(tables.toDataStream(scored).collectAsync());
        }
        streams.executeAsync();
        for (int at = 0; at < batches.size(); at++) {
            List<Map<String, Object>> found = new ArrayList<>();
            results.get(at).forEachRemaining(row -> found.add(columnsOf(row)));
            batches.get(at).assertAnswers(found);
        }
    }

    @Test
    void feedsColumnsByNameInTheTableApi() {
        Table customers = tables.sqlQuery("SELECT * FROM (VALUES (40, 'basic')) AS t(months, `plan`)");
        Row row = customers
                .joinLateral(OnnxFunction.score(at("churn")))
                .execute()
                .collect()
                .next();
        assertEquals("stayed", row.getField("predictedLabel"));
    }

    @Test
    void namesAWrongInputAsTheQueryIsPlanned() {
        Map<String, String> messages = Map.of(
                "'plan', 'basic'", "needs the inputs [months]",
                "'plan', 'basic', 'month', 1", "no input \"month\"",
                "'plan', 'basic', 'months', DATE '2024-01-01'", "takes \"months\" as integer, but it is DATE",
                "'basic', 1, 2", "the name and the value of each input");
        messages.forEach((inputs, message) -> {
            String query = "SELECT * FROM TABLE(onnx_score('%s', %s))".formatted(at("churn"), inputs);
            String found = ExceptionUtils.stringifyException(
                    assertThrows(RuntimeException.class, () -> tables.sqlQuery(query)));
            assertTrue(found.contains(message), found);
        });
    }

    private Table tableOf(Vectors.Batch batch) {
        String[] names = batch.schema().keySet().toArray(String[]::new);
        TypeInformation<?>[] types = batch.schema().values().stream()
                .map(type -> TYPES.getOrDefault(
                        type, type.startsWith("decimal") ? Types.BIG_DEC : Types.OBJECT_ARRAY(Types.STRING)))
                .toArray(TypeInformation<?>[]::new);
        List<Row> rows = batch.rows().stream()
                .map(row -> Row.of(List.of(names).stream().map(row::get).toArray()))
                .toList();
        return tables.fromDataStream(streams.fromData(rows, Types.ROW_NAMED(names, types)));
    }

    private static Map<String, Object> columnsOf(Row row) {
        Map<String, Object> columns = new HashMap<>();
        row.getFieldNames(true).forEach(name -> columns.put(name, row.getField(name)));
        return columns;
    }
}
