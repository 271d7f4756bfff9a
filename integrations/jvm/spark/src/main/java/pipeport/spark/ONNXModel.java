package pipeport.spark;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Adds an ONNX model's answers to a DataFrame. The params are those of SynapseML's.
 *
 * <pre>{@code
 * val scored = new ONNXModel().setModelLocation("churn.onnx").transform(customers)
 * }</pre>
 */
public final class ONNXModel extends Transformer implements DefaultParamsWritable {
    private static final long serialVersionUID = 1;

    private final String uid;

    public ONNXModel() {
        this(Identifiable.randomUID("ONNXModel"));
    }

    public ONNXModel(String uid) {
        this.uid = uid;
        for (Param<Map<String, String>> mapping : List.of(feedDict(), fetchDict(), softMaxDict(), argMaxDict())) {
            setDefault(mapping, Map.of());
        }
        setDefault(miniBatchSize(), 10);
        setDefault(independentRows(), false);
        setDefault(deviceType(), "CPU");
        setDefault(optimizationLevel(), "ALL_OPT");
    }

    public static MLReader<ONNXModel> read() {
        return new Saves.Reader();
    }

    public static ONNXModel load(String path) {
        return read().load(path);
    }

    @Override
    public String uid() {
        return uid;
    }

    public Param<byte[]> modelPayload() {
        return new Saves.Payload(uid);
    }

    public Param<Map<String, String>> feedDict() {
        return new Saves.Mapping(uid, "feedDict", "model input to column; the default is the same name");
    }

    public Param<Map<String, String>> fetchDict() {
        return new Saves.Mapping(uid, "fetchDict", "new column to model value; the default is every output");
    }

    public Param<Map<String, String>> softMaxDict() {
        return new Saves.Mapping(uid, "softMaxDict", "column of scores to new column of their softmax");
    }

    public Param<Map<String, String>> argMaxDict() {
        return new Saves.Mapping(uid, "argMaxDict", "column of scores to new column of their argmax");
    }

    public DoubleParam threshold() {
        return new DoubleParam(uid, "threshold", "above it, a lone score's argmax is 1");
    }

    public BooleanParam independentRows() {
        return new BooleanParam(uid, "independentRows", "your word that rows stay apart in a batch");
    }

    public IntParam miniBatchSize() {
        return new IntParam(uid, "miniBatchSize", "the most rows that run together", ParamValidators.gt(0));
    }

    public Param<String> deviceType() {
        return oneOf("deviceType", "CPU", "CUDA");
    }

    public Param<String> optimizationLevel() {
        return oneOf("optimizationLevel", "NO_OPT", "BASIC_OPT", "EXTENDED_OPT", "ALL_OPT");
    }

    /** A path or a URL, as Spark reads it. */
    public ONNXModel setModelLocation(String location) throws IOException {
        return setModelPayload(Saves.readFile(SparkSession.active(), location));
    }

    public ONNXModel setModelPayload(byte[] file) {
        return with(modelPayload(), file);
    }

    public ONNXModel setFeedDict(Map<String, String> mapping) {
        return with(feedDict(), new LinkedHashMap<>(mapping));
    }

    public ONNXModel setFeedDict(scala.collection.Map<String, String> mapping) {
        return setFeedDict(inJava(mapping));
    }

    public ONNXModel setFetchDict(Map<String, String> mapping) {
        return with(fetchDict(), new LinkedHashMap<>(mapping));
    }

    public ONNXModel setFetchDict(scala.collection.Map<String, String> mapping) {
        return setFetchDict(inJava(mapping));
    }

    public ONNXModel setSoftMaxDict(Map<String, String> mapping) {
        return with(softMaxDict(), new LinkedHashMap<>(mapping));
    }

    public ONNXModel setSoftMaxDict(scala.collection.Map<String, String> mapping) {
        return setSoftMaxDict(inJava(mapping));
    }

    public ONNXModel setArgMaxDict(Map<String, String> mapping) {
        return with(argMaxDict(), new LinkedHashMap<>(mapping));
    }

    public ONNXModel setArgMaxDict(scala.collection.Map<String, String> mapping) {
        return setArgMaxDict(inJava(mapping));
    }

    public ONNXModel setThreshold(double value) {
        return with(threshold(), value);
    }

    public ONNXModel setIndependentRows(boolean areIndependent) {
        return with(independentRows(), areIndependent);
    }

    public ONNXModel setMiniBatchSize(int rows) {
        return with(miniBatchSize(), rows);
    }

    public ONNXModel setDeviceType(String device) {
        return with(deviceType(), device);
    }

    public ONNXModel setOptimizationLevel(String level) {
        return with(optimizationLevel(), level);
    }

    public byte[] getModelPayload() {
        if (!isSet(modelPayload())) {
            throw new IllegalStateException("There is no model. Call setModelLocation or setModelPayload.");
        }
        return getOrDefault(modelPayload());
    }

    public Map<String, String> getFeedDict() {
        return getOrDefault(feedDict());
    }

    public Map<String, String> getFetchDict() {
        return getOrDefault(fetchDict());
    }

    public Map<String, String> getSoftMaxDict() {
        return getOrDefault(softMaxDict());
    }

    public Map<String, String> getArgMaxDict() {
        return getOrDefault(argMaxDict());
    }

    public double getThreshold() {
        return (Double) getOrDefault(threshold());
    }

    public boolean getIndependentRows() {
        return (Boolean) getOrDefault(independentRows());
    }

    public int getMiniBatchSize() {
        return (Integer) getOrDefault(miniBatchSize());
    }

    public String getDeviceType() {
        return getOrDefault(deviceType());
    }

    public String getOptimizationLevel() {
        return getOrDefault(optimizationLevel());
    }

    @Override
    public Dataset<Row> transform(Dataset<?> rows) {
        return new Query(this, rows.toDF()).scored();
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return new Query(this, SparkSession.active().createDataFrame(List.<Row>of(), schema)).schema();
    }

    @Override
    public ONNXModel copy(ParamMap extra) {
        return defaultCopy(extra);
    }

    @Override
    public MLWriter write() {
        return new Saves.Writer(DefaultParamsWritable.super.write(), getModelPayload());
    }

    private <T> ONNXModel with(Param<T> param, T value) {
        set(param, value);
        return this;
    }

    private Param<String> oneOf(String name, String... choices) {
        return new Param<>(uid, name, String.join(", ", choices), ParamValidators.inArray(List.of(choices)));
    }

    private static Map<String, String> inJava(scala.collection.Map<String, String> mapping) {
        Map<String, String> copy = new LinkedHashMap<>();
        mapping.foreach(pair -> copy.put(pair._1(), pair._2()));
        return copy;
    }
}
