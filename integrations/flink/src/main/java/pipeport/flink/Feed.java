package pipeport.flink;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import java.lang.reflect.Array;
import java.nio.DoubleBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import pipeport.flink.Column.Layout;

/**
 * Turns the values of one column into the tensor that the model takes for it.
 *
 * @param size the number of slots of a vector
 */
record Feed(Column column, long size, String nullString) {
    /** Narrower than {@code Double.parseDouble}, which would read "1d" and "0x1p3". */
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?((\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|NaN|Infinity)");

    /** A value that makes its row invalid. */
    static final class Unfit extends RuntimeException {
        Unfit(String message) {
            super(message, null, false, false);
        }
    }

    /** One row's value, as strings or doubles. */
    Object[] items(Object value) {
        if (column.layout() == Layout.SCALAR) {
            return new Object[] {item(value)};
        }
        Object array = value instanceof List<?> list ? list.toArray() : value;
        if (array == null || !array.getClass().isArray()) {
            throw unfit(value, "an array");
        }
        int length = Array.getLength(array);
        if (column.layout() == Layout.VECTOR && length != size) {
            throw new Unfit("\"%s\" has %d slots, not %d".formatted(column.name(), length, size));
        }
        return IntStream.range(0, length).mapToObj(at -> item(Array.get(array, at))).toArray();
    }

    OnnxTensor tensor(OrtEnvironment runtime, List<Object[]> rows) throws OrtException {
        int width = Math.max(1, rows.stream().mapToInt(items -> items.length).max().orElse(1));
        long[] shape = column.layout() == Layout.SCALAR ? new long[] {rows.size()} : new long[] {rows.size(), width};
        Object[] flat = new Object[rows.size() * width];
        Arrays.fill(flat, item(null));
        for (int row = 0; row < rows.size(); row++) {
            System.arraycopy(rows.get(row), 0, flat, row * width, rows.get(row).length);
        }
        if (column.isText()) {
            return OnnxTensor.createTensor(runtime, Arrays.copyOf(flat, flat.length, String[].class), shape);
        }
        double[] numbers = Arrays.stream(flat).mapToDouble(Double.class::cast).toArray();
        return OnnxTensor.createTensor(runtime, DoubleBuffer.wrap(numbers), shape);
    }

    private Object item(Object value) {
        if (column.isText()) {
            return value == null ? nullString : value.toString();
        }
        double number = number(value instanceof String text ? parsed(text.strip()) : value);
        if (column.isWhole() && value != null && number % 1 != 0) {
            throw unfit(value, "a whole number");
        }
        return number;
    }

    private Object parsed(String text) {
        if (NUMBER.matcher(text).matches()) {
            return Double.valueOf(text);
        }
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return Boolean.valueOf(text);
        }
        try {
            return switch (column.element()) {
                case "date" -> LocalDate.parse(text);
                case "timestamp" -> text.endsWith("Z") ? Instant.parse(text) : LocalDateTime.parse(text.replace(' ', 'T'));
                default -> throw unfit(text, "a number");
            };
        } catch (DateTimeParseException failure) {
            throw unfit(text, "a " + column.element() + " in ISO 8601");
        }
    }

    /** A date is days since 1970, and a timestamp seconds. */
    private double number(Object value) {
        if (value == null) {
            return Double.NaN;
        }
        if (value instanceof Number number) {
            return number.doubleValue();
        }
        if (value instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        if (value instanceof LocalDate date) {
            return date.toEpochDay();
        }
        if (value instanceof LocalDateTime time) {
            return number(time.toInstant(ZoneOffset.UTC));
        }
        if (value instanceof Instant instant) {
            return instant.getEpochSecond() + instant.getNano() / 1e9;
        }
        throw unfit(value, "a number");
    }

    private Unfit unfit(Object value, String wanted) {
        return new Unfit("\"%s\" holds %s, which is not %s".formatted(column.name(), value, wanted));
    }
}
