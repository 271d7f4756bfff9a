package pipeport;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.function.Function;

/** A file from before the contract had a version leaves its nulls to be found from the row. */
record EarlierNulls(JsonObject inputs, JsonObject outputs) {
    static EarlierNulls of(JsonObject rules) {
        Function<String, JsonObject> part = name -> rules.has(name) ? rules.getAsJsonObject(name) : new JsonObject();
        return new EarlierNulls(part.apply("inputs"), part.apply("outputs"));
    }

    /** The status of a row in which this vector or array is null. */
    Status statusWithout(String input) {
        return inputs.has(input) ? Contract.status(inputs.get(input).getAsString()) : Status.INVALID;
    }

    boolean isNull(String output, Object value, Function<String, Object> row) {
        JsonObject rule = outputs.getAsJsonObject(output);
        if (rule == null) {
            return false;
        }
        if (Contract.texts(rule.get("with")).stream().anyMatch(input -> row.apply(input) == null)) {
            return true;
        }
        List<String> sources = rule.has("unlessNaN") ? Contract.texts(rule.get("unlessNaN")) : null;
        return sources != null
                && Values.isNaN(value)
                && sources.stream().map(row).noneMatch(Values::isNaN);
    }
}
