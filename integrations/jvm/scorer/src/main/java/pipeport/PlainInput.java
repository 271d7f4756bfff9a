package pipeport;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.TensorInfo;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** An input of anyone's graph, of which only the tensor's type is known. */
final class PlainInput extends Input {
    /** The least that a half float rounds to an infinity. */
    private static final double HALF_OVERFLOW = 65_520;

    private final Function<Object, Object> reader;

    PlainInput(String name, TensorInfo info) {
        super(name, info);
        reader = switch (element) {
            case STRING -> Values.readerOf("string", ZoneOffset.UTC);
            case DOUBLE, FLOAT, FLOAT16 -> this::real;
            case BOOL -> Values.wholes(0, 1);
            case UINT8 -> Values.wholes(0, 255);
            case INT8, INT16, INT32, INT64 -> Values.wholes(
                    -1L << 8 * element.size - 1, ~(-1L << 8 * element.size - 1));
            default -> throw new IllegalArgumentException(
                    "The input \"%s\" is of %s, which cannot be fed.".formatted(name, element));
        };
    }

    @Override
    String wanted() {
        String item = element.name().toLowerCase(Locale.ROOT);
        return rowShape.length == 0 ? item : item + Arrays.toString(rowShape).replace("-1", "?");
    }

    @Override
    boolean takes(Class<?> own) {
        return takesItems(element == OnnxJavaType.STRING ? "string" : "double", own);
    }

    @Override
    Fed read(Object value) {
        List<Object> items = new ArrayList<>();
        List<Long> sizes = gather(value, items);
        if (sizes.size() < 2) {
            return new Fed(new Tensor(packed(items), shapeFor(items.size())), null);
        }
        long[] shape = sizes.stream().mapToLong(Long::longValue).toArray();
        for (int axis = 0; axis < shape.length; axis++) {
            if (shape.length != rowShape.length || rowShape[axis] != OPEN && rowShape[axis] != shape[axis]) {
                throw new Unfit();
            }
        }
        return new Fed(new Tensor(packed(items), shape), null);
    }

    /** Adds a value's items to the others, and gives its shape. */
    private List<Long> gather(Object value, List<Object> items) {
        boolean isUnsigned = value instanceof byte[] && element != OnnxJavaType.INT8;
        List<?> parts = Values.listOf(value);
        if (parts == null) {
            Object item = reader.apply(value);
            if (item == null) {
                throw new Unfit();
            }
            items.add(item);
            return List.of();
        }
        List<Long> inner = null;
        for (Object part : parts) {
            List<Long> own = gather(isUnsigned ? (Object) Byte.toUnsignedInt((Byte) part) : part, items);
            if (inner != null && !inner.equals(own)) {
                throw new Unfit();
            }
            inner = own;
        }
        List<Long> shape = new ArrayList<>(inner == null ? List.of() : inner);
        shape.add(0, (long) parts.size());
        return shape;
    }

    /** Null goes in as NaN. No finite number goes in as an infinity. */
    private Object real(Object value) {
        double number = value == null ? Double.NaN : Values.number(value).doubleValue();
        boolean overflows =
                element == OnnxJavaType.FLOAT16 ? Math.abs(number) >= HALF_OVERFLOW : Float.isInfinite((float) number);
        if (overflows && element != OnnxJavaType.DOUBLE && Double.isFinite(number)) {
            throw new Unfit();
        }
        return number;
    }
}
