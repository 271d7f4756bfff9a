package pipeport;

import ai.onnxruntime.TensorInfo;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A value of anyone's graph: a scalar, or arrays that are nested {@code depth} deep.
 *
 * @param keys a ZipMap's, whose scores are the source. Null for any other value
 */
record PlainOutput(Column column, String source, int depth, List<?> keys) implements Output {
    /** ONNX Runtime gives a rank that it does not know as 0. Such a value is one flat array. */
    static PlainOutput of(String name, TensorInfo info) {
        Column scalar =
                switch (info.type) {
                    case STRING -> new Column(name, "string", String.class);
                    case BOOL -> new Column(name, "boolean", Boolean.class);
                    case DOUBLE -> new Column(name, "double", Double.class);
                    case FLOAT, FLOAT16, BFLOAT16 -> new Column(name, "float", Float.class);
                    case INT64 -> new Column(name, "long", Long.class);
                    default -> new Column(name, "integer", Integer.class);
                };
        int depth = Math.abs(info.getShape().length - 1);
        Class<?> own = depth == 0
                ? scalar.valueClass()
                : MethodType.methodType(scalar.valueClass()).unwrap().returnType();
        for (int level = 0; level < depth; level++) {
            own = own.arrayType();
        }
        return new PlainOutput(
                new Column(name, "array<".repeat(depth) + scalar.type() + ">".repeat(depth), own), name, depth, null);
    }

    static PlainOutput ofMap(String name, ModelFile.ZipMap zipMap) {
        String key = zipMap.keys().get(0) instanceof String ? "string" : "long";
        return new PlainOutput(
                new Column(name, "map<" + key + ",float>", Map.class), zipMap.scores(), 1, zipMap.keys());
    }

    @Override
    public Object valueAt(Map<String, Tensor> results, int row) {
        Tensor tensor = results.get(source);
        int size = tensor.size() / (int) tensor.shape()[0];
        if (keys == null) {
            return depth == 0
                    ? Array.get(tensor.items(), row)
                    : nested(tensor, column.valueClass(), 1, row * size, size);
        }
        Map<Object, Object> scores = new LinkedHashMap<>();
        for (int at = 0; at < size; at++) {
            scores.put(keys.get(at), Array.get(tensor.items(), row * size + at));
        }
        return scores;
    }

    private static Object nested(Tensor tensor, Class<?> own, int axis, int start, int size) {
        if (!own.componentType().isArray()) {
            return tensor.slice(start, size);
        }
        int count = (int) tensor.shape()[axis];
        Object parts = Array.newInstance(own.componentType(), count);
        for (int at = 0; at < count; at++) {
            Array.set(
                    parts,
                    at,
                    nested(tensor, own.componentType(), axis + 1, start + at * (size / count), size / count));
        }
        return parts;
    }
}
