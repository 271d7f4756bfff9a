import static org.apache.flink.table.api.Expressions.$;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.ml.api.Stage;
import org.apache.flink.ml.builder.Pipeline;
import org.apache.flink.ml.builder.PipelineModel;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.ml.linalg.Vectors;
import org.apache.flink.ml.linalg.typeinfo.VectorTypeInfo;
import org.apache.flink.ml.param.Param;
import org.apache.flink.ml.util.JsonUtils;
import org.apache.flink.streaming.api.functions.sink.DiscardingSink;
import org.apache.flink.table.types.logical.LogicalType;

/** Also fits and saves a stage of Flink ML, or scores rows with a saved one. */
public final class StageOracle extends SqlOracle {
    public static void main(String[] args) throws Exception {
        new StageOracle().serve();
    }

    @Override
    Object answer(JsonObject request) throws Exception {
        if (!request.has("model")) {
            return super.answer(request);
        }
        String folder = request.get("model").getAsString();
        if (!request.has("stage")) {
            return collect(PipelineModel.load(tables, folder).transform(table(request, false))[0].select($("result"), $(ROW)));
        }
        Stage<?> stage = (Stage<?>) Class.forName("org.apache.flink.ml.feature." + request.get("stage").getAsString()).getConstructor().newInstance();
        for (Map.Entry<String, JsonElement> entry : request.getAsJsonObject("params").entrySet()) {
            Param<Object> param = stage.getParam(entry.getKey());
            stage.set(param, param.jsonDecode(JsonUtils.OBJECT_MAPPER.readValue(entry.getValue().toString(), Object.class)));
        }
        new Pipeline(List.of(stage)).fit(table(request, false)).save(folder);
        // A stage with no model data would leave the job empty.
        env.fromElements(0).addSink(new DiscardingSink<>());
        execute();
        return Map.of();
    }

    @Override
    TypeInformation<?> typeOf(String name) {
        return name.startsWith("vector") ? VectorTypeInfo.INSTANCE : super.typeOf(name);
    }

    @Override
    Object cell(JsonElement json, TypeInformation<?> type) {
        if (type != VectorTypeInfo.INSTANCE || json.isJsonNull()) {
            return super.cell(json, type);
        }
        if (json.isJsonArray()) {
            return Vectors.dense(numbers(json));
        }
        JsonObject parts = json.getAsJsonObject();
        int[] indices = Arrays.stream(numbers(parts.get("indices"))).mapToInt(index -> (int) index).toArray();
        return Vectors.sparse(parts.get("size").getAsInt(), indices, numbers(parts.get("values")));
    }

    private double[] numbers(JsonElement json) {
        return json.getAsJsonArray().asList().stream().mapToDouble(item -> (Double) cell(item, Types.DOUBLE)).toArray();
    }

    @Override
    Object plain(Object value) {
        return value instanceof Vector vector ? Arrays.stream(vector.toArray()).mapToObj(super::plain).toList() : super.plain(value);
    }

    @Override
    Object sparkName(LogicalType type) {
        boolean isVector = type.asSummaryString().contains("Vector");
        return isVector ? Map.of("type", "udt", "class", "org.apache.spark.ml.linalg.VectorUDT") : super.sparkName(type);
    }
}
