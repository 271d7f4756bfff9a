package pipeport.spark;

import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.DefaultParamsReadable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/** A saved stage is Spark's usual metadata, and the model as a file beside it. */
final class Saves {
    private static final String FILE = "model.onnx";

    private Saves() {}

    /** It stays out of the metadata, since Spark cannot read JSON back that has a text of many megabytes. */
    static final class Payload extends Param<byte[]> {
        Payload(String parent) {
            super(parent, "modelPayload", "the model's bytes");
        }

        @Override
        public String jsonEncode(byte[] value) {
            return "\"" + FILE + "\"";
        }

        @Override
        public byte[] jsonDecode(String json) {
            return new byte[0];
        }
    }

    static final class Mapping extends Param<Map<String, String>> {
        Mapping(String parent, String name, String doc) {
            super(parent, name, doc);
        }

        @Override
        public String jsonEncode(Map<String, String> value) {
            return new Gson().toJson(value);
        }

        @Override
        public Map<String, String> jsonDecode(String json) {
            return new Gson().fromJson(json, new TypeToken<LinkedHashMap<String, String>>() {});
        }
    }

    static final class Writer extends MLWriter {
        private final MLWriter params;
        private final byte[] model;

        Writer(MLWriter params, byte[] model) {
            this.params = params;
            this.model = model;
        }

        @Override
        public void saveImpl(String folder) {
            Path path = new Path(folder, FILE);
            try {
                params.session(sparkSession()).save(folder);
                try (OutputStream file = systemOf(sparkSession(), path).create(path)) {
                    file.write(model);
                }
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    static final class Reader extends MLReader<ONNXModel> {
        @Override
        public ONNXModel load(String folder) {
            ONNXModel stage = new DefaultParamsReadable<ONNXModel>() {}.read()
                    .session(sparkSession())
                    .load(folder);
            try {
                return stage.setModelPayload(readFile(sparkSession(), new Path(folder, FILE).toString()));
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    static byte[] readFile(SparkSession spark, String location) throws IOException {
        Path path = new Path(location);
        try (InputStream file = systemOf(spark, path).open(path)) {
            return file.readAllBytes();
        }
    }

    private static FileSystem systemOf(SparkSession spark, Path path) throws IOException {
        return path.getFileSystem(spark.sessionState().newHadoopConf());
    }
}
