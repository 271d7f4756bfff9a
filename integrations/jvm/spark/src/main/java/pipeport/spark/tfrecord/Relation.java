package pipeport.spark.tfrecord;

import com.google.protobuf.ByteString;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.input.PortableDataStream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.PrunedScan;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import pipeport.spark.tfrecord.Example.Feature;

/** TFRecord files as a table. Each file is read by one task. */
final class Relation extends BaseRelation implements PrunedScan {
    private final SQLContext context;
    private final String path;
    private final StructType schema;

    /** What the records have shown of a feature. */
    private record Seen(boolean hasLongs, boolean hasFloats, boolean hasBytes, boolean isBinary, boolean isList)
            implements Serializable {
        static Seen of(Feature feature) {
            boolean isBinary =
                    feature.items().stream().anyMatch(item -> item instanceof ByteString bytes && !bytes.isValidUtf8());
            Class<?> kind = feature.kind();
            return new Seen(
                    kind == Long.class,
                    kind == Float.class,
                    kind == ByteString.class,
                    isBinary,
                    feature.items().size() > 1);
        }

        Seen and(Seen other) {
            return new Seen(
                    hasLongs || other.hasLongs,
                    hasFloats || other.hasFloats,
                    hasBytes || other.hasBytes,
                    isBinary || other.isBinary,
                    isList || other.isList);
        }

        DataType type() {
            DataType numbers = !hasFloats ? DataTypes.LongType : hasLongs ? DataTypes.DoubleType : DataTypes.FloatType;
            DataType item = isBinary ? DataTypes.BinaryType : hasBytes ? DataTypes.StringType : numbers;
            return isList ? DataTypes.createArrayType(item) : item;
        }
    }

    Relation(SQLContext context, String path, StructType schema) {
        Stream.of(schema.fields()).forEach(Features::kindOf);
        this.context = context;
        this.path = path;
        this.schema = schema.asNullable();
    }

    /** It reads every record. The hint settles the features that it names, which come first. */
    static StructType inferredSchema(SQLContext context, String path, StructType hint) {
        Map<String, Seen> seen = filesOf(context, path)
                .flatMap(file -> Records.of(file, Example::parse))
                .aggregate(
                        new HashMap<String, Seen>(),
                        (all, features) -> {
                            features.forEach((name, feature) -> all.merge(name, Seen.of(feature), Seen::and));
                            return all;
                        },
                        (all, more) -> {
                            more.forEach((name, each) -> all.merge(name, each, Seen::and));
                            return all;
                        });
        for (String name : hint.fieldNames()) {
            if (!seen.isEmpty() && !seen.containsKey(name)) {
                throw new IllegalArgumentException(
                        "The hint names \"%s\", and the records have only %s.".formatted(name, seen.keySet()));
            }
        }
        Map<String, Seen> others = new TreeMap<>(seen);
        Stream.of(hint.fieldNames()).forEach(others::remove);
        StructType schema = hint;
        for (Map.Entry<String, Seen> feature : others.entrySet()) {
            schema = schema.add(feature.getKey(), feature.getValue().type());
        }
        return schema;
    }

    @Override
    public SQLContext sqlContext() {
        return context;
    }

    @Override
    public StructType schema() {
        return schema;
    }

    @Override
    public RDD<Row> buildScan(String[] names) {
        StructField[] columns = Stream.of(names).map(schema::apply).toArray(StructField[]::new);
        return filesOf(context, path)
                .flatMap(file -> Records.of(file, record -> rowOf(Example.parse(record), columns)))
                .rdd();
    }

    private static Row rowOf(Map<String, Feature> features, StructField[] columns) {
        return RowFactory.create(Stream.of(columns)
                .map(column -> Features.read(features.get(column.name()), column))
                .toArray());
    }

    private static JavaRDD<PortableDataStream> filesOf(SQLContext context, String path) {
        return JavaSparkContext.fromSparkContext(context.sparkContext())
                .binaryFiles(path)
                .values();
    }
}
