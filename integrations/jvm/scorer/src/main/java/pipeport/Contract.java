package pipeport;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a converted file says of itself. docs/artifacts.md defines each key.
 *
 * @param zone null where the file records none
 * @param prediction the output that is an index among the labels, or else a label itself. It may be null
 * @param earlierNulls null unless the file is from before the contract had a version
 */
record Contract(
        Map<String, ColumnType> inputs,
        Map<String, ColumnType> outputs,
        ZoneId zone,
        String nullString,
        List<Cause> causes,
        String prediction,
        List<String> labels,
        boolean hasFeatures,
        boolean hasIndependentRows,
        JsonObject sentinels,
        List<String> nullableOutputs,
        EarlierNulls earlierNulls) {
    static final String ROW_STATUS = "row_status";
    static final String ROW_CAUSE = "row_cause";
    static final String ROW_NULLS = "row_nulls";
    private static final String VERSION = "1";

    /** Null for a file that declares no columns. */
    static Contract of(Map<String, String> metadata) {
        String version = metadata.get("pipeport.contract");
        if (version != null && !version.equals(VERSION)) {
            throw new IllegalArgumentException(
                    "The model follows version %s of pipeport's contract. Upgrade pipeport.".formatted(version));
        }
        try {
            return !metadata.containsKey("pipeport.schema")
                    ? null
                    : version == null ? earlier(metadata) : current(metadata);
        } catch (RuntimeException failure) {
            throw new IllegalArgumentException("The model's metadata is damaged: " + failure, failure);
        }
    }

    /** An earlier release of the runtime may well run the file, and give other answers. */
    static void checkRuntime(Map<String, String> metadata, String installed) {
        String earliest = metadata.getOrDefault("pipeport.min_onnxruntime", "0");
        if (Arrays.compare(release(installed), release(earliest)) < 0) {
            throw new IllegalArgumentException("The model needs ONNX Runtime %s or later, and this is %s. Upgrade it."
                    .formatted(earliest, installed));
        }
    }

    static Status status(String name) {
        return Status.valueOf(name.toUpperCase(Locale.ROOT));
    }

    static List<String> texts(JsonElement list) {
        return list.getAsJsonArray().asList().stream()
                .map(JsonElement::getAsString)
                .toList();
    }

    /** A column's sentinels, by what each stands for. Each is a Double or a String. */
    Map<String, Object> sentinelsOf(String column) {
        Map<String, Object> own = new LinkedHashMap<>();
        if (sentinels.has(column)) {
            sentinels
                    .getAsJsonObject(column)
                    .asMap()
                    .forEach((meaning, value) -> own.put(
                            meaning,
                            value.getAsJsonPrimitive().isString() ? value.getAsString() : value.getAsDouble()));
        }
        return own;
    }

    /** An earlier release converted a pipeline on instants though it was given no zone. */
    boolean assumesUtc() {
        Stream<ColumnType> columns = Stream.concat(inputs.values().stream(), outputs.values().stream());
        return earlierNulls != null
                && zone == null
                && columns.anyMatch(type -> type.item().equals("timestamp"));
    }

    private static Contract current(Map<String, String> metadata) {
        JsonArray targets = json(metadata, "targets", "[]").getAsJsonArray();
        JsonObject target = targets.size() == 1 ? targets.get(0).getAsJsonObject() : new JsonObject();
        String kind = target.has("prediction") ? target.get("predictionIs").getAsString() : "value";
        List<Cause> causes = json(metadata, "causes", "[]").getAsJsonArray().asList().stream()
                .map(JsonElement::getAsJsonObject)
                .map(cause -> new Cause(
                        status(cause.get("status").getAsString()),
                        cause.get("reason").getAsString(),
                        cause.get("unsupported").getAsBoolean()))
                .toList();
        return new Contract(
                types(metadata, "schema"),
                types(metadata, "output_schema"),
                zone(metadata),
                nullString(metadata),
                causes,
                kind.equals("value")
                        ? null
                        : target.getAsJsonObject("prediction").get("column").getAsString(),
                kind.equals("index") ? texts(json(metadata, "class_labels", "[]")) : List.of(),
                "true".equals(metadata.get("pipeport.example_features")),
                "true".equals(metadata.get("pipeport.independent_rows")),
                json(metadata, "sentinels", "{}").getAsJsonObject(),
                texts(json(metadata, "nullable_outputs", "[]")),
                null);
    }

    /** Such a file names its engine, and leaves the rest to follow. */
    private static Contract earlier(Map<String, String> metadata) {
        String engine = metadata.getOrDefault("pipeport.engine", "");
        JsonObject listed = json(metadata, "status_causes", "{}").getAsJsonObject();
        List<Cause> causes = Stream.of("skipped", "invalid")
                .map(name -> new Cause(status(name), listed.has(name) ? anyOf(texts(listed.get(name))) : "", false))
                .toList();
        Map<String, ColumnType> outputs = types(metadata, "output_schema");
        List<String> labels = texts(json(metadata, "class_labels", "[]"));
        List<String> numbers = outputs.keySet().stream()
                .filter(name -> outputs.get(name).equals(ColumnType.DOUBLE))
                .toList();
        boolean isRenamed = numbers.size() == 1
                && outputs.size() > 1
                && numbers.get(0).toLowerCase(Locale.ROOT).contains("pred");
        String prediction = isRenamed ? numbers.get(0) : "prediction";
        boolean isIndex = !labels.isEmpty() && numbers.contains(prediction) && engine.startsWith("spark");
        boolean hasFeatures = engine.startsWith("tensorflow");
        return new Contract(
                types(metadata, "schema"),
                outputs,
                zone(metadata),
                nullString(metadata),
                causes,
                isIndex ? prediction : null,
                labels,
                hasFeatures,
                !hasFeatures && !metadata.containsKey("pipeport.feeds"),
                new JsonObject(),
                List.of(),
                EarlierNulls.of(json(metadata, "nulls", "{}").getAsJsonObject()));
    }

    private static JsonElement json(Map<String, String> metadata, String key, String absent) {
        return JsonParser.parseString(metadata.getOrDefault("pipeport." + key, absent));
    }

    private static Map<String, ColumnType> types(Map<String, String> metadata, String key) {
        Map<String, ColumnType> types = new LinkedHashMap<>();
        for (JsonElement field : json(metadata, key, "{}").getAsJsonObject().getAsJsonArray("fields")) {
            types.put(
                    field.getAsJsonObject().get("name").getAsString(),
                    ColumnType.of(field.getAsJsonObject().get("type")));
        }
        return types;
    }

    private static ZoneId zone(Map<String, String> metadata) {
        String name = metadata.get("pipeport.time_zone");
        return name == null ? null : ZoneId.of(name, ZoneId.SHORT_IDS);
    }

    private static String nullString(Map<String, String> metadata) {
        return metadata.getOrDefault("pipeport.null_string", "");
    }

    private static int[] release(String version) {
        return Stream.of(version.split("\\D+"))
                .limit(2)
                .mapToInt(Integer::parseInt)
                .toArray();
    }

    private static String anyOf(List<String> reasons) {
        return String.join("; or ", reasons.stream().distinct().toList());
    }
}
