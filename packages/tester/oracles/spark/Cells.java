import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.StreamSupport;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.VectorUDT;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Spark's inner values, from and to the JSON in which a case holds them. */
final class Cells {
    static final JsonNodeFactory JSON = new JsonNodeFactory(true);

    static Object read(JsonNode json, DataType type) {
        if (json == null || json.isNull()) return null;
        if (type instanceof StructType struct) {
            List<Object> values = new ArrayList<>();
            for (StructField field : struct.fields()) values.add(read(json.get(field.name()), field.dataType()));
            return new GenericInternalRow(values.toArray());
        }
        if (type instanceof ArrayType array) return list(json, array.elementType());
        if (type instanceof MapType map) {
            ArrayNode keys = JSON.arrayNode();
            json.fieldNames().forEachRemaining(keys::add);
            return new ArrayBasedMapData(list(keys, map.keyType()), list(json, map.valueType()));
        }
        if (type instanceof VectorUDT udt) return udt.serialize(vector(json));
        String text = json.asText();
        if (type instanceof DecimalType decimal) {
            return Decimal.apply(new BigDecimal(text), decimal.precision(), decimal.scale());
        }
        return switch (type.typeName()) {
            case "string" -> UTF8String.fromString(text);
            case "binary" -> Base64.getDecoder().decode(text);
            case "boolean" -> Boolean.valueOf(text);
            case "byte" -> Byte.valueOf(text);
            case "short" -> Short.valueOf(text);
            case "integer" -> Integer.valueOf(text);
            case "long" -> Long.valueOf(text);
            case "float" -> Float.valueOf(text);
            case "double" -> Double.valueOf(text);
            case "date" -> Integer.valueOf((int) LocalDate.parse(text).toEpochDay());
            default -> Long.valueOf(micros(LocalDateTime.parse(text.replace("Z", ""))));
        };
    }

    static JsonNode write(Object value, DataType type) {
        if (value == null) return JSON.nullNode();
        if (type instanceof StructType struct) {
            ObjectNode object = JSON.objectNode();
            for (int at = 0; at < struct.length(); at++) {
                StructField field = struct.fields()[at];
                object.set(field.name(), write(((InternalRow) value).get(at, field.dataType()), field.dataType()));
            }
            return object;
        }
        if (type instanceof ArrayType array) return items((ArrayData) value, array.elementType());
        if (type instanceof MapType map) {
            ArrayNode keys = items(((MapData) value).keyArray(), map.keyType());
            ArrayNode values = items(((MapData) value).valueArray(), map.valueType());
            ObjectNode object = JSON.objectNode();
            for (int at = 0; at < keys.size(); at++) object.set(keys.get(at).asText(), values.get(at));
            return object;
        }
        if (type instanceof VectorUDT udt) {
            ArrayNode slots = JSON.arrayNode();
            for (double slot : udt.deserialize(value).toArray()) slots.add(slot);
            return slots;
        }
        if (value instanceof Decimal decimal) return JSON.textNode(decimal.toJavaBigDecimal().toPlainString());
        return switch (type.typeName()) {
            case "binary" -> JSON.binaryNode((byte[]) value);
            case "boolean" -> JSON.booleanNode((Boolean) value);
            case "byte", "short", "integer", "long" -> JSON.numberNode(((Number) value).longValue());
            case "float", "double" -> JSON.numberNode(((Number) value).doubleValue());
            case "date" -> JSON.textNode(LocalDate.ofEpochDay((Integer) value).toString());
            case "timestamp", "timestamp_ntz" -> JSON.textNode(moment((Long) value));
            default -> JSON.textNode(value.toString());
        };
    }

    private static GenericArrayData list(JsonNode json, DataType type) {
        return new GenericArrayData(StreamSupport.stream(json.spliterator(), false).map(item -> read(item, type)).toArray());
    }

    private static ArrayNode items(ArrayData data, DataType type) {
        ArrayNode array = JSON.arrayNode();
        for (int at = 0; at < data.numElements(); at++) {
            array.add(write(data.isNullAt(at) ? null : data.get(at, type), type));
        }
        return array;
    }

    private static Vector vector(JsonNode json) {
        if (json.isArray()) return Vectors.dense(doubles(json));
        int[] indices = StreamSupport.stream(json.get("indices").spliterator(), false).mapToInt(JsonNode::asInt).toArray();
        return Vectors.sparse(json.get("size").asInt(), indices, doubles(json.get("values")));
    }

    private static double[] doubles(JsonNode json) {
        return StreamSupport.stream(json.spliterator(), false).mapToDouble(item -> Double.parseDouble(item.asText())).toArray();
    }

    private static long micros(LocalDateTime time) {
        return time.toEpochSecond(ZoneOffset.UTC) * 1_000_000 + time.getNano() / 1000;
    }

    private static String moment(long micros) {
        LocalDateTime time = LocalDateTime.ofEpochSecond(Math.floorDiv(micros, 1_000_000L), 0, ZoneOffset.UTC);
        long fraction = Math.floorMod(micros, 1_000_000L);
        return String.format("%sT%tT", time.toLocalDate(), time) + (fraction == 0 ? "" : String.format(".%06d", fraction));
    }
}
