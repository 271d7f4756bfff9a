package pipeport;

import com.google.gson.JsonElement;

/**
 * The type that a converted file declares for a column.
 *
 * @param item Spark's name for the type of a scalar, or of each item
 */
record ColumnType(Layout layout, String item) {
    enum Layout {
        SCALAR,
        /** Of one size in every row. */
        VECTOR,
        /** Padded to the longest of its batch. */
        ARRAY
    }

    static final ColumnType DOUBLE = new ColumnType(Layout.SCALAR, "double");

    static ColumnType of(JsonElement declared) {
        if (declared.isJsonPrimitive()) {
            return new ColumnType(Layout.SCALAR, declared.getAsString());
        }
        JsonElement item = declared.getAsJsonObject().get("elementType");
        // An array of vectors is laid out flat.
        return item == null ? new ColumnType(Layout.VECTOR, "double") : new ColumnType(Layout.ARRAY, of(item).item);
    }

    @Override
    public String toString() {
        return switch (layout) {
            case SCALAR -> item;
            case VECTOR -> "vector";
            case ARRAY -> "array<" + item + ">";
        };
    }
}
