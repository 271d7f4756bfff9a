import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.SinkFunction;
import org.apache.flink.streaming.api.functions.source.SourceFunction;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.types.Row;

/** Answers a line of JSON with a line of JSON, from one mini-cluster that listens on loopback. */
public class SqlOracle {
    static final String ROW = "_row";
    private static final Gson JSON = new GsonBuilder().serializeNulls().create();
    private static final Map<Integer, Object> ANSWERS = new ConcurrentHashMap<>();
    /** Static, as are the answers, since the tasks run in this process. */
    private static List<Row> fed;

    StreamExecutionEnvironment env;
    StreamTableEnvironment tables;
    private final Configuration config = new Configuration();
    private MiniCluster cluster;

    public static void main(String[] args) throws Exception {
        new SqlOracle().serve();
    }

    void serve() throws Exception {
        PrintStream out = System.out;
        System.setOut(System.err);
        for (String key : "rest.address rest.bind-address jobmanager.rpc.address jobmanager.bind-host taskmanager.host taskmanager.bind-host".split(" ")) {
            config.setString(key, "127.0.0.1");
        }
        config.setString("rest.bind-port", "0");
        config.setString("restart-strategy.type", "none");
        cluster = new MiniCluster(new MiniClusterConfiguration.Builder().setConfiguration(config).setNumSlotsPerTaskManager(4).build());
        cluster.start();
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in));
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            env = StreamExecutionEnvironment.createLocalEnvironment(1, config);
            tables = StreamTableEnvironment.create(env);
            try {
                out.println(JSON.toJson(answer(JsonParser.parseString(line).getAsJsonObject())));
            } catch (Exception | AssertionError failure) {
                out.println(JSON.toJson(Map.of("error", ExceptionUtils.getRootCauseMessage(failure))));
            }
        }
        cluster.close();
        System.exit(0);
    }

    /** {@code check} asks which of some queries are well typed, and {@code query} runs one. */
    Object answer(JsonObject request) throws Exception {
        tables.createTemporaryView("t", table(request, true));
        if (request.has("check")) {
            return Map.of("valid", request.getAsJsonArray("check").asList().stream().map(query -> isValid(query.getAsString())).toList());
        }
        return collect(tables.sqlQuery(request.get("query").getAsString()));
    }

    private boolean isValid(String query) {
        try {
            return tables.sqlQuery(query) != null;
        } catch (Exception | AssertionError invalid) {
            return false;
        }
    }

    /** The request's rows, each with its number last. */
    Table table(JsonObject request, boolean catches) {
        Map<String, TypeInformation<?>> columns = new LinkedHashMap<>();
        request.getAsJsonObject("columns").asMap().forEach((name, type) -> columns.put(name, typeOf(type.getAsString())));
        fed = new ArrayList<>();
        for (JsonElement row : request.getAsJsonArray("rows")) {
            Row values = Row.of(columns.keySet().stream().map(name -> cell(row.getAsJsonObject().get(name), columns.get(name))).toArray());
            fed.add(Row.join(values, Row.of(fed.size())));
        }
        columns.put(ROW, Types.INT);
        TypeInformation<Row> type = Types.ROW_NAMED(columns.keySet().toArray(String[]::new), columns.values().toArray(TypeInformation<?>[]::new));
        return tables.fromDataStream(env.addSource(new Source(catches), type));
    }

    Object collect(Table result) throws Exception {
        tables.toDataStream(result).addSink(new Sink());
        ANSWERS.clear();
        execute();
        List<Object> rows = new ArrayList<>(Collections.nCopies(fed.size(), Map.of("$status", "skipped")));
        List<String> names = result.getResolvedSchema().getColumnNames().stream().filter(name -> !name.equals(ROW)).toList();
        ANSWERS.forEach((at, answer) -> {
            Map<String, Object> cells = new LinkedHashMap<>();
            if (answer instanceof Row row) {
                names.forEach(name -> cells.put(name, plain(row.getField(name))));
            }
            rows.set(at, answer instanceof Row ? cells : Map.of("$status", "invalid", "$reason", answer));
        });
        List<Object> fields = new ArrayList<>();
        for (String name : names) {
            LogicalType type = result.getResolvedSchema().getColumn(name).orElseThrow().getDataType().getLogicalType();
            fields.add(Map.of("name", name, "type", sparkName(type)));
        }
        return Map.of("schema", Map.of("fields", fields), "rows", rows);
    }

    void execute() throws Exception {
        cluster.executeJobBlocking(env.getStreamGraph().getJobGraph());
    }

    TypeInformation<?> typeOf(String name) {
        return Map.<String, TypeInformation<?>>of("boolean", Types.BOOLEAN, "byte", Types.BYTE, "short", Types.SHORT, "integer", Types.INT,
                "long", Types.LONG, "float", Types.FLOAT, "double", Types.DOUBLE, "string", Types.STRING).get(name);
    }

    Object cell(JsonElement json, TypeInformation<?> type) {
        if (json.isJsonNull()) {
            return null;
        }
        if (type == Types.DOUBLE || type == Types.FLOAT) {
            Double number = Double.valueOf(json.getAsString());
            return type == Types.FLOAT ? (Object) number.floatValue() : (Object) number;
        }
        return JSON.fromJson(json, type.getTypeClass());
    }

    Object plain(Object value) {
        if (value instanceof Float number) {
            return plain(number.doubleValue());
        }
        if (value instanceof BigDecimal number) {
            return number.toPlainString();
        }
        return value instanceof Double number && !Double.isFinite(number) ? number.toString() : value;
    }

    Object sparkName(LogicalType type) {
        return switch (type.getTypeRoot()) {
            case CHAR, VARCHAR -> "string";
            case TINYINT -> "byte";
            case SMALLINT -> "short";
            case BIGINT -> "long";
            case DECIMAL -> "decimal(%d,%d)".formatted(((DecimalType) type).getPrecision(), ((DecimalType) type).getScale());
            default -> type.getTypeRoot().name().toLowerCase();
        };
    }

    /** A query's operators are chained to its source, so what they throw on a row comes back here. */
    private static final class Source implements SourceFunction<Row> {
        private final boolean catches;

        Source(boolean catches) {
            this.catches = catches;
        }

        @Override
        public void run(SourceContext<Row> context) {
            for (int at = 0; at < fed.size(); at++) {
                try {
                    context.collect(fed.get(at));
                } catch (RuntimeException failure) {
                    if (!catches) {
                        throw failure;
                    }
                    ANSWERS.put(at, ExceptionUtils.getRootCauseMessage(failure));
                }
            }
        }

        @Override
        public void cancel() {}
    }

    private static final class Sink implements SinkFunction<Row> {
        @Override
        public void invoke(Row row, Context context) {
            ANSWERS.put(row.<Integer>getFieldAs(ROW), row);
        }
    }
}
