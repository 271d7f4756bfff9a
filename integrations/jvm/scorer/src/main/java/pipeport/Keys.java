package pipeport;

import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Finds an input's value in a row as Spark would: in any case that is no other input's, or as the field of a struct. */
final class Keys {
    private Keys() {}

    static Object find(Map<?, ?> row, String name, Collection<String> inputs) {
        Object value = row.get(name);
        if (value != null || row.containsKey(name)) {
            return value;
        }
        List<?> alike = row.keySet().stream()
                .filter(key -> name.equalsIgnoreCase(String.valueOf(key)) && !inputs.contains(key))
                .toList();
        if (alike.size() == 1) {
            return row.get(alike.get(0));
        }
        int point = name.lastIndexOf('.');
        if (point > 0) {
            Object struct = find(row, name.substring(0, point), inputs);
            if (struct == null || struct instanceof Map) {
                return struct == null ? null : find((Map<?, ?>) struct, name.substring(point + 1), List.of());
            }
        }
        throw new IllegalArgumentException(
                "A row has no key \"%s\", but %s. For a null, put the key with null.".formatted(name, row.keySet()));
    }
}
