package pipeport.spark;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.NumericType;
import pipeport.Column;
import pipeport.SparseVector;

/** Between the values of a Row and those of a scorer. */
final class SparkValues {
    private SparkValues() {}

    /** A class that stands for the column's values, as a scorer gets them. */
    static Class<?> classOf(DataType type) {
        if (type instanceof ArrayType array) {
            return classOf(array.elementType()).arrayType();
        }
        return switch (type instanceof NumericType ? "double" : type.typeName()) {
            case "double", "boolean" -> Double.class;
            case "string" -> String.class;
            case "binary" -> byte[].class;
            case "vector" -> double[].class;
            case "date" -> LocalDate.class;
            case "timestamp" -> Instant.class;
            case "timestamp_ntz" -> LocalDateTime.class;
            case "void" -> Void.class;
            default -> Row.class;
        };
    }

    static boolean isScalar(DataType type) {
        return type == DataTypes.BinaryType || !classOf(type).isArray() && classOf(type) != Row.class;
    }

    static DataType typeOf(Column output) {
        return output.type().equals("vector") ? SQLDataTypes.VectorType() : DataType.fromDDL(output.type());
    }

    static Object fromSpark(Object value) {
        if (value instanceof org.apache.spark.ml.linalg.SparseVector sparse) {
            return new SparseVector(sparse.size(), sparse.indices(), sparse.values());
        }
        if (value instanceof Vector vector) {
            return vector.toArray();
        }
        if (value instanceof scala.collection.Seq<?> items) {
            List<Object> list = new ArrayList<>();
            items.foreach(item -> list.add(fromSpark(item)));
            return list;
        }
        // These two are in the Julian calendar, as Spark itself undoes.
        if (value instanceof java.sql.Timestamp time) {
            return DateTimeUtils.microsToInstant(DateTimeUtils.fromJavaTimestamp(time));
        }
        return value instanceof java.sql.Date date ? LocalDate.ofEpochDay(DateTimeUtils.fromJavaDate(date)) : value;
    }

    static Object toSpark(Object value, DataType type) {
        if (value instanceof double[] numbers) {
            return type instanceof ArrayType array
                    ? Arrays.stream(numbers)
                            .mapToObj(number -> toSpark(number, array.elementType()))
                            .toArray()
                    : Vectors.dense(numbers);
        }
        if (value instanceof Map<?, ?> scores) {
            scala.collection.mutable.Map<Object, Object> map = new scala.collection.mutable.LinkedHashMap<>();
            scores.forEach(map::put);
            return map;
        }
        if (!(value instanceof Number number)) {
            return value;
        }
        return switch (type instanceof DecimalType ? "decimal" : type.typeName()) {
            case "decimal" -> BigDecimal.valueOf(number.doubleValue());
            case "byte" -> Byte.valueOf(number.byteValue());
            case "short" -> Short.valueOf(number.shortValue());
            case "integer" -> Integer.valueOf(number.intValue());
            case "long" -> Long.valueOf(number.longValue());
            case "float" -> Float.valueOf(number.floatValue());
            default -> value;
        };
    }
}
