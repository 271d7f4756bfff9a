import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskContext$;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.Param;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** Real Spark, which answers a line of JSON on standard input with one on standard output. */
public final class Oracle {
    private static final ObjectMapper MAPPER = new ObjectMapper();
    private final SparkSession spark = SparkSession.builder()
            .master("local[1]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .config("spark.sql.shuffle.partitions", "1")
            .config("spark.sql.adaptive.enabled", "false")
            .config("spark.broadcast.compress", "false")
            .getOrCreate();
    private Dataset<Row> table;

    public static void main(String[] words) throws Exception {
        PrintStream answers = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        System.setOut(System.err);
        Oracle oracle = new Oracle();
        oracle.spark.sparkContext().setLogLevel("OFF");
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = requests.readLine()) != null; ) {
            ObjectNode answer = Cells.JSON.objectNode();
            try {
                oracle.answer(MAPPER.readTree(line), answer);
            } catch (Exception | AssertionError | StackOverflowError | OutOfMemoryError error) {
                answer.put("error", String.valueOf(error));
            }
            answers.println(answer);
        }
        // Spark's own shutdown can take minutes, and all that it would clear is in the caller's folder.
        Runtime.getRuntime().halt(0);
    }

    private void answer(JsonNode request, ObjectNode answer) throws Exception {
        answer.put("version", spark.version());
        request.path("settings").fields().forEachRemaining(set -> spark.conf().set(set.getKey(), set.getValue().asText()));
        if (request.has("rows")) {
            table = frame(request.get("schema"), request.get("rows"), request.get("rows").size());
            table.createOrReplaceTempView("t");
        }
        if (request.has("query")) score(() -> spark.sql(request.get("query").asText()), answer);
        if (request.has("stages")) {
            Dataset<Row> training = frame(request.get("schema"), request.get("training"), 1);
            PipelineModel model = pipeline(request.get("stages")).fit(training);
            List<Column> outputs = new ArrayList<>();
            for (JsonNode name : request.get("outputs")) outputs.add(new Column("`" + name.asText() + "`"));
            score(() -> model.transform(table).select(outputs.toArray(Column[]::new)), answer);
            model.write().overwrite().save(request.get("path").asText());
        }
    }

    /** Runs Spark's own physical plan on each row's partition, so that one row's throw hides no other. */
    private static void score(Supplier<Dataset<Row>> query, ObjectNode answer) throws Exception {
        Dataset<Row> result = query.get();
        StructType schema = result.schema();
        answer.set("schema", MAPPER.readTree(schema.json()));
        RDD<InternalRow> plan = result.queryExecution().toRdd();
        ArrayNode rows = answer.putArray("rows");
        for (int at = 0; at < plan.partitions().length; at++) {
            TaskContext context = TaskContext$.MODULE$.empty();
            TaskContext$.MODULE$.setTaskContext(context);
            SparkEnv.get().blockManager().registerTask(context.taskAttemptId());
            try {
                scala.collection.Iterator<InternalRow> found = plan.iterator(plan.partitions()[at], context);
                if (found.hasNext()) rows.add(Cells.write(found.next(), schema));
                else rows.addObject().put("$status", "skipped");
            } catch (Exception | AssertionError | OutOfMemoryError error) {
                rows.addObject().put("$status", "invalid").put("$reason", String.valueOf(error.getCause() == null ? error : error.getCause()).split("\n")[0]);
            } finally {
                SparkEnv.get().blockManager().releaseAllLocksForTask(context.taskAttemptId());
                TaskContext$.MODULE$.unset();
            }
            // A map's builder keeps what it held when it threw, and a real task would get a fresh one.
            if (rows.get(at).path("$reason").asText().contains("MAP_KEY")) plan = query.get().queryExecution().toRdd();
        }
    }

    @SuppressWarnings("unchecked")
    private Dataset<Row> frame(JsonNode schemaJson, JsonNode rows, int partitions) throws Exception {
        StructType schema = (StructType) DataType.fromJson(schemaJson.toString());
        List<InternalRow> inner = new ArrayList<>();
        for (JsonNode row : rows) inner.add((InternalRow) Cells.read(row, schema));
        RDD<InternalRow> rdd = JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(inner, partitions).rdd();
        return (Dataset<Row>) spark.getClass()
                .getMethod("internalCreateDataFrame", RDD.class, StructType.class, boolean.class)
                .invoke(spark, rdd, schema, false);
    }

    private static Pipeline pipeline(JsonNode described) throws Exception {
        List<PipelineStage> stages = new ArrayList<>();
        for (JsonNode each : described) {
            Class<?> kind = Class.forName("org.apache.spark.ml." + each.get("class").asText());
            PipelineStage stage = (PipelineStage) kind.getConstructor().newInstance();
            for (Iterator<Map.Entry<String, JsonNode>> given = each.get("params").fields(); given.hasNext(); ) {
                Map.Entry<String, JsonNode> entry = given.next();
                Param<Object> param = stage.getParam(entry.getKey());
                stage.set(param, param.jsonDecode(entry.getValue().asText()));
            }
            stages.add(stage);
        }
        return new Pipeline().setStages(stages.toArray(PipelineStage[]::new));
    }
}
