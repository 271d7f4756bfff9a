package pipeport;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One value as the number or the text that a tensor has for it. Each reader throws {@link Unfit}. */
final class Values {
    /** Narrower than {@code Double.parseDouble}, which would read "1d" and "0x1p3". */
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");

    private static final Pattern INFINITY = Pattern.compile("[+-]?inf(inity)?", Pattern.CASE_INSENSITIVE);
    private static final Pattern DECIMAL = Pattern.compile("decimal\\((\\d+),\\s*(\\d+)\\)");

    private Values() {}

    /** For a type by Spark's name. The reader gives a String or a Number, or null for null. */
    static Function<Object, Object> readerOf(String item, ZoneId zone) {
        Matcher digits = DECIMAL.matcher(item);
        if (digits.matches()) {
            int precision = Integer.parseInt(digits.group(1));
            int scale = Integer.parseInt(digits.group(2));
            return value -> decimal(number(value), precision, scale);
        }
        return switch (item) {
            case "string" -> Values::text;
            case "date", "timestamp", "timestamp_ntz" -> value ->
                    isBlank(value) ? null : Times.number(value, item, zone);
            case "boolean" -> wholes(0, 1);
            case "byte" -> wholes(Byte.MIN_VALUE, Byte.MAX_VALUE);
            case "short" -> wholes(Short.MIN_VALUE, Short.MAX_VALUE);
            case "integer" -> wholes(Integer.MIN_VALUE, Integer.MAX_VALUE);
            case "long" -> wholes(Long.MIN_VALUE, Long.MAX_VALUE);
            case "float" -> value -> value == null ? null : number(value).floatValue();
            default -> Values::number;
        };
    }

    static Function<Object, Object> wholes(long least, long most) {
        return value -> {
            Number number = number(value);
            if (isBlank(number)) {
                return null;
            }
            long whole = exactly(number);
            if (whole < least || whole > most) {
                throw new Unfit();
            }
            return whole;
        };
    }

    static boolean isNaN(Object value) {
        return value instanceof Double wide && wide.isNaN() || value instanceof Float narrow && narrow.isNaN();
    }

    /** The items of a list, an array or a vector. Null for any other value. */
    static List<?> listOf(Object value) {
        Object array = value instanceof SparseVector sparse ? sparse.toArray() : value;
        if (array == null || !array.getClass().isArray()) {
            return value instanceof List<?> list ? list : null;
        }
        return IntStream.range(0, Array.getLength(array))
                .mapToObj(at -> Array.get(array, at))
                .toList();
    }

    /** As a message has it, where Java would print an array's address. */
    static String shown(Object value) {
        String listed = Arrays.deepToString(new Object[] {value});
        return listed.substring(1, listed.length() - 1);
    }

    /** In a type that has no NaN, one is null. */
    private static boolean isBlank(Object value) {
        return value == null || isNaN(value);
    }

    private static boolean isWhole(Object value) {
        return value instanceof Integer || value instanceof Long || value instanceof Short || value instanceof Byte;
    }

    private static String text(Object value) {
        if (value instanceof String text) {
            // Half of a surrogate pair has no UTF-8.
            if (Texts.isGarbledByJni(text)
                    && !StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
                throw new Unfit();
            }
            return text;
        }
        if (isBlank(value)) {
            return null;
        }
        if (value instanceof BigDecimal decimal) {
            return decimal.toPlainString();
        }
        // Each engine has its own way to spell a double or a timestamp.
        boolean isPlain = value instanceof CharSequence
                || value instanceof Character
                || value instanceof Enum
                || value instanceof Boolean
                || isWhole(value)
                || value instanceof BigInteger
                || value instanceof LocalDate;
        if (!isPlain) {
            throw new Unfit();
        }
        return text(value.toString());
    }

    /** With all of its digits. */
    static Number number(Object value) {
        if (value == null || value instanceof Number) {
            return (Number) value;
        }
        if (value instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        String text = value instanceof CharSequence given ? given.toString().strip() : "";
        if (NUMBER.matcher(text).matches()) {
            double near = Double.parseDouble(text);
            // A decimal has no -0, and no room for every exponent.
            return near == 0 || Double.isInfinite(near) ? Double.valueOf(near) : new BigDecimal(text);
        }
        if (INFINITY.matcher(text).matches()) {
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return number(Boolean.valueOf(text));
        }
        if (!text.equalsIgnoreCase("NaN")) {
            throw new Unfit();
        }
        return Double.NaN;
    }

    private static long exactly(Number number) {
        try {
            boolean isBinary = number instanceof Double || number instanceof Float;
            return isWhole(number)
                    ? number.longValue()
                    : (isBinary ? new BigDecimal(number.doubleValue()) : digitsOf(number)).longValueExact();
        } catch (ArithmeticException | NumberFormatException failure) {
            throw new Unfit();
        }
    }

    private static Double decimal(Number number, int precision, int scale) {
        if (isBlank(number)) {
            return null;
        }
        BigDecimal rounded =
                Double.isFinite(number.doubleValue()) ? digitsOf(number).setScale(scale, RoundingMode.HALF_UP) : null;
        if (rounded == null || rounded.precision() > precision) {
            throw new Unfit();
        }
        return rounded.doubleValue();
    }

    private static BigDecimal digitsOf(Number number) {
        return number instanceof BigDecimal decimal ? decimal : new BigDecimal(number.toString());
    }
}
