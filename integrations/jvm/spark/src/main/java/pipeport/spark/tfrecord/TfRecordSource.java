package pipeport.spark.tfrecord;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.sources.SchemaRelationProvider;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import scala.collection.immutable.Map;

/** The format "tfrecord": files of {@code tf.Example}, as a DataFrame. */
public final class TfRecordSource
        implements DataSourceRegister, RelationProvider, SchemaRelationProvider, CreatableRelationProvider {
    @Override
    public String shortName() {
        return "tfrecord";
    }

    @Override
    public BaseRelation createRelation(SQLContext context, Map<String, String> options) {
        String hint = option(options, "schemaHint", null);
        StructType hinted = hint == null ? new StructType() : (StructType) DataType.fromDDL(hint);
        return createRelation(context, options, Relation.inferredSchema(context, pathOf(options), hinted));
    }

    @Override
    public BaseRelation createRelation(SQLContext context, Map<String, String> options, StructType schema) {
        return new Relation(context, pathOf(options), schema);
    }

    @Override
    public BaseRelation createRelation(
            SQLContext context, SaveMode mode, Map<String, String> options, Dataset<Row> rows) {
        BaseRelation written = createRelation(context, options, rows.schema());
        if (options.contains("__partition_columns") || options.contains("codec")) {
            throw new IllegalArgumentException(
                    "TFRecords are written with no partitionBy and no codec. For gzip, set the option compression.");
        }
        if (Set.copyOf(List.of(rows.columns())).size() < rows.columns().length) {
            throw new IllegalArgumentException(
                    "Two of the columns %s have one name.".formatted(List.of(rows.columns())));
        }
        SerializableConfiguration hadoop = new SerializableConfiguration(
                context.sparkSession().sessionState().newHadoopConf());
        boolean compresses = choice(options, "compression", "none", "gzip");
        Folder folder =
                new Folder(pathOf(options), hadoop, compresses, choice(options, Features.ROUNDING, "false", "true"));
        try {
            if (mode == SaveMode.ErrorIfExists && folder.exists()) {
                throw new IllegalArgumentException(
                        folder.location() + " is there already. Name a new folder, or set a mode.");
            }
            if (mode != SaveMode.Ignore || !folder.exists()) {
                folder.write(rows, mode == SaveMode.Overwrite);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return written;
    }

    private static String pathOf(Map<String, String> options) {
        if (!options.contains("path")) {
            throw new IllegalArgumentException("Give one path: a file, a folder or a glob.");
        }
        return options.apply("path");
    }

    /** Whether the option has the second of its two values. */
    private static boolean choice(Map<String, String> options, String name, String usual, String other) {
        String given = option(options, name, usual);
        if (!given.equalsIgnoreCase(usual) && !given.equalsIgnoreCase(other)) {
            throw new IllegalArgumentException(
                    "The option %s is %s or %s, not %s.".formatted(name, usual, other, given));
        }
        return given.equalsIgnoreCase(other);
    }

    private static String option(Map<String, String> options, String name, String absent) {
        return options.contains(name) ? options.apply(name) : absent;
    }
}
