package pipeport.spark;

import static org.apache.spark.sql.functions.col;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.encoders.ExpressionEncoder;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import pipeport.Options;
import pipeport.Scorer;

/** On the driver: holds a frame to a model, and works out the columns that scoring adds. */
final class Query {
    private static final Logger LOG = LoggerFactory.getLogger(ONNXModel.class);
    /** The default of 10 suits a network. */
    private static final int ROWS_FOR_A_PIPELINE = 4096;

    private final ONNXModel stage;
    private final Dataset<Row> frame;
    private final Options options;
    private final List<Column> fed = new ArrayList<>();
    private final List<Job.Added> added = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final int batchSize;
    private StructType schema;

    Query(ONNXModel stage, Dataset<Row> frame) {
        this.stage = stage;
        this.frame = frame;
        schema = frame.schema();
        List<String> values = stage.getFetchDict().values().stream()
                .filter(value -> !Job.VERDICTS.containsKey(value))
                .distinct()
                .toList();
        options = new Options(
                values,
                stage.getIndependentRows(),
                1,
                stage.getOptimizationLevel(),
                stage.getDeviceType().equals("CUDA"));
        // The driver needs only the types, and may have no GPU.
        try (Scorer model = Scorer.of(
                stage.getModelPayload(), new Options(values, options.independentRows(), 1, "NO_OPT", false))) {
            stage.getFeedDict().keySet().forEach(model::typeOf);
            model.inputNames().forEach(input -> fed.add(columnFor(input, model)));
            addFetched(model);
            String zone = frame.sparkSession().conf().get("spark.sql.session.timeZone");
            model.checkZone(ZoneId.of(zone, ZoneId.SHORT_IDS)).ifPresent(warnings::add);
            batchSize = model.isConverted() && !stage.isSet(stage.miniBatchSize())
                    ? ROWS_FOR_A_PIPELINE
                    : stage.getMiniBatchSize();
            if (batchSize > 1 && !model.hasIndependentRows()) {
                warnings.add(
                        "The model is run row by row, which is slower, since it does not say that rows stay apart in a batch. "
                                + "If pipeport inspect says that they do, call setIndependentRows(true).");
            }
        }
        addDerived();
    }

    StructType schema() {
        return schema;
    }

    Dataset<Row> scored() {
        warnings.forEach(LOG::warn);
        JavaSparkContext context =
                JavaSparkContext.fromSparkContext(frame.sparkSession().sparkContext());
        Job job = new Job(
                context.broadcast(stage.getModelPayload()),
                options,
                batchSize,
                frame.schema().size(),
                added);
        Column[] columns = Stream.concat(Stream.of(col("*")), fed.stream()).toArray(Column[]::new);
        // A lenient encoder takes the types of java.time, whatever the session's setting.
        return withMetadata(frame.select(columns).mapPartitions(job, ExpressionEncoder.apply(schema, true)));
    }

    /** An encoder drops it, and later stages read a column's categories from it. Names may repeat. */
    private Dataset<Row> withMetadata(Dataset<Row> scored) {
        StructField[] fields = schema.fields();
        String[] places =
                IntStream.range(0, fields.length).mapToObj(at -> "_" + at).toArray(String[]::new);
        Column[] columns = new Column[fields.length];
        Arrays.setAll(columns, at -> col(places[at]).as(fields[at].name(), fields[at].metadata()));
        return scored.toDF(places).select(columns);
    }

    /** A point in a name is part of the name, or else leads to a field. */
    private Column columnFor(String input, Scorer model) {
        String name = stage.getFeedDict().getOrDefault(input, input);
        Stream<String> steps = positionOf(name) >= 0 ? Stream.of(name) : Stream.of(name.split("\\."));
        Column column =
                col(steps.map(step -> "`" + step.replace("`", "``") + "`").collect(Collectors.joining(".")));
        DataType own = frame.select(column).schema().fields()[0].dataType();
        DataType item = own instanceof ArrayType array ? array.elementType() : own;
        if (model.typeOf(input).matches("string|array<string>") && SparkValues.isScalar(item)) {
            own = own == item ? DataTypes.StringType : DataTypes.createArrayType(DataTypes.StringType);
            column = column.cast(own);
        }
        model.checkColumn(input, SparkValues.classOf(own), own.simpleString());
        return column.as("_pipeport_" + fed.size());
    }

    private void addFetched(Scorer model) {
        Map<String, DataType> types = new LinkedHashMap<>();
        model.outputs().forEach(output -> types.put(output.name(), SparkValues.typeOf(output)));
        Map<String, String> fetches = new LinkedHashMap<>(stage.getFetchDict());
        if (fetches.isEmpty()) {
            types.keySet().stream()
                    .filter(name -> !model.inputNames().contains(name))
                    .forEach(name -> fetches.put(name, name));
        }
        types.putAll(Job.VERDICTS);
        fetches.forEach((name, value) -> add(name, types.get(value), new Job.Fetched(value, types.get(value))));
    }

    private void addDerived() {
        stage.getSoftMaxDict()
                .forEach((source, name) -> add(name, SQLDataTypes.VectorType(), new Scores.SoftMax(existing(source))));
        Double threshold = stage.isSet(stage.threshold()) ? stage.getThreshold() : null;
        stage.getArgMaxDict().forEach((source, name) -> {
            boolean hasTextKeys =
                    schema.fields()[existing(source)].dataType().simpleString().startsWith("map<string");
            add(
                    name,
                    hasTextKeys ? DataTypes.StringType : DataTypes.DoubleType,
                    new Scores.ArgMax(existing(source), threshold));
        });
    }

    private void add(String name, DataType type, Job.Added column) {
        if (positionOf(name) >= 0) {
            throw new IllegalArgumentException(
                    "There is a column \"%s\" already. Give the new one another name.".formatted(name));
        }
        schema = schema.add(name, type);
        added.add(column);
    }

    private int existing(String name) {
        if (positionOf(name) < 0) {
            throw new IllegalArgumentException(
                    "There is no column \"%s\", but %s.".formatted(name, List.of(schema.fieldNames())));
        }
        return positionOf(name);
    }

    private int positionOf(String name) {
        return Stream.of(schema.fieldNames())
                .map(name::equalsIgnoreCase)
                .toList()
                .indexOf(true);
    }
}
