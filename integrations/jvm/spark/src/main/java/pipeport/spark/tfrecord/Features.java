package pipeport.spark.tfrecord;

import com.google.protobuf.ByteString;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import pipeport.spark.tfrecord.Example.Feature;

/** Between a column's values and a feature's items. A value that the other side would change is an error. */
final class Features {
    static final String ROUNDING = "roundToFloat";

    private Features() {}

    /** The class of a feature's items. It throws for a column that no feature can hold. */
    static Class<?> kindOf(StructField column) {
        return switch (itemOf(column)) {
            case "string", "binary" -> ByteString.class;
            case "float", "double" -> Float.class;
            case "boolean", "byte", "short", "integer", "long" -> Long.class;
            default -> throw new IllegalArgumentException(
                    "A tf.Example cannot hold \"%s\", of %s. It holds numbers, text and bytes, and flat lists of them."
                            .formatted(column.name(), column.dataType().simpleString()));
        };
    }

    static Object read(Feature feature, StructField column) {
        if (feature == null || feature.kind() == Void.class) {
            return null;
        }
        String type = itemOf(column);
        Object[] items = feature.items().stream()
                .map(item -> readItem(item, type, column))
                .toArray();
        if (column.dataType() instanceof ArrayType) {
            return items;
        }
        if (isVector(column.dataType())) {
            return Vectors.dense(
                    Arrays.stream(items).mapToDouble(Double.class::cast).toArray());
        }
        if (items.length > 1) {
            throw new IllegalArgumentException(
                    "\"%s\" has %d values. Give it the type of an array".formatted(column.name(), items.length));
        }
        return items.length == 0 ? null : items[0];
    }

    static Feature written(Object value, StructField column, boolean rounds) {
        List<Object> items = new ArrayList<>();
        if (value instanceof Vector vector) {
            Arrays.stream(vector.toArray()).forEach(items::add);
        } else if (value instanceof scala.collection.Seq<?> list) {
            list.foreach(items::add);
        } else {
            items.add(value);
        }
        items.replaceAll(item -> writtenItem(item, column.name(), rounds));
        return new Feature(kindOf(column), items);
    }

    private static Object readItem(Object item, String type, StructField column) {
        Object value = null;
        if (item instanceof ByteString bytes) {
            value = type.equals("binary")
                    ? bytes.toByteArray()
                    : type.equals("string") && bytes.isValidUtf8() ? bytes.toStringUtf8() : null;
        } else if (item instanceof Number number) {
            Number cast =
                    switch (type) {
                        case "float" -> Float.valueOf(number.floatValue());
                        case "double" -> Double.valueOf(number.doubleValue());
                        case "long" -> Long.valueOf(number.longValue());
                        case "integer" -> Integer.valueOf(number.intValue());
                        case "short" -> Short.valueOf(number.shortValue());
                        case "byte" -> Byte.valueOf(number.byteValue());
                        case "boolean" -> Long.valueOf(number.longValue() & 1);
                        default -> null;
                    };
            value = cast == null || !areSame(cast, number)
                    ? null
                    : type.equals("boolean") ? (Object) (cast.intValue() == 1) : cast;
        }
        if (value == null) {
            throw new IllegalArgumentException("\"%s\" holds %s, which is no %s"
                    .formatted(column.name(), item instanceof ByteString ? "bytes" : item, type));
        }
        return value;
    }

    private static Object writtenItem(Object item, String name, boolean rounds) {
        if (item == null) {
            throw new IllegalArgumentException(
                    "\"%s\" has a null among its items, which a tf.Example cannot hold.".formatted(name));
        }
        if (item instanceof Double wide && !rounds && !areSame(wide, wide.floatValue())) {
            throw new IllegalArgumentException(
                    "\"%s\" holds %s, and a tf.Example has only floats. To round it, set the option %s."
                            .formatted(name, wide, ROUNDING));
        }
        if (item instanceof Number number) {
            return number instanceof Double || number instanceof Float
                    ? (Object) number.floatValue()
                    : (Object) number.longValue();
        }
        if (item instanceof Boolean flag) {
            return flag ? 1L : 0L;
        }
        return item instanceof byte[] bytes ? ByteString.copyFrom(bytes) : ByteString.copyFromUtf8((String) item);
    }

    private static boolean areSame(Number one, Number other) {
        boolean isExact = !(one instanceof Long || other instanceof Long) || Math.abs(one.doubleValue()) < 0x1p53;
        boolean areNear = one.doubleValue() == other.doubleValue()
                || Double.isNaN(one.doubleValue()) && Double.isNaN(other.doubleValue());
        return areNear && (isExact || digitsOf(one).compareTo(digitsOf(other)) == 0);
    }

    private static BigDecimal digitsOf(Number number) {
        return number instanceof Long whole ? BigDecimal.valueOf(whole) : new BigDecimal(number.doubleValue());
    }

    private static String itemOf(StructField column) {
        DataType type = column.dataType();
        return isVector(type) ? "double" : (type instanceof ArrayType array ? array.elementType() : type).typeName();
    }

    private static boolean isVector(DataType type) {
        return type.typeName().equals("vector");
    }
}
