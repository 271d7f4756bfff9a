package pipeport;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.TensorInfo;
import java.lang.reflect.Array;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;

/** An input of a graph. A row gives all of it but the batch axis. */
abstract class Input {
    /** The size of an axis that may have any. */
    static final long OPEN = -1;

    final String name;
    final OnnxJavaType element;
    final boolean hasBatch;
    final long batchSize;
    final long[] rowShape;

    /**
     * What a row gives an input.
     *
     * @param tensor null where the row cannot be run
     * @param fault may come with a tensor, since the engine may skip the row before it gets there
     */
    record Fed(Tensor tensor, Cause fault) {}

    Input(String name, TensorInfo info) {
        long[] sizes = Arrays.stream(info.getShape())
                .map(size -> size > 0 ? size : OPEN)
                .toArray();
        this.name = name;
        this.element = info.type;
        this.hasBatch = sizes.length > 0;
        this.batchSize = hasBatch ? sizes[0] : 1;
        this.rowShape = hasBatch ? Arrays.copyOfRange(sizes, 1, sizes.length) : sizes;
    }

    /** Its type, as a message gives it. */
    abstract String wanted();

    /** Whether any value of this class could fit. */
    abstract boolean takes(Class<?> own);

    /** Throws {@link Unfit}. */
    abstract Fed read(Object value);

    Fed feed(Object value) {
        try {
            return read(value);
        } catch (Unfit unfit) {
            String reason = "\"%s\" holds %.80s, which is no %s".formatted(name, Values.shown(value), wanted());
            return new Fed(null, unfit.cause == null ? Cause.invalid(reason) : unfit.cause);
        }
    }

    /** Null where the rows cannot make one tensor. */
    Tensor stacked(List<Tensor> rows) {
        for (Tensor row : rows) {
            if (!Arrays.equals(row.shape(), rows.get(0).shape())) {
                return null;
            }
        }
        return stacked(rows, rows.get(0), newItems(rows.size() * rows.get(0).size()));
    }

    Tensor stacked(List<Tensor> rows, Tensor widest, Object items) {
        for (int at = 0; at < rows.size(); at++) {
            System.arraycopy(
                    rows.get(at).items(),
                    0,
                    items,
                    at * widest.size(),
                    rows.get(at).size());
        }
        long[] shape = new long[widest.shape().length + 1];
        shape[0] = rows.size();
        System.arraycopy(widest.shape(), 0, shape, 1, widest.shape().length);
        return new Tensor(items, hasBatch ? shape : new long[0]);
    }

    Object newItems(int size) {
        return switch (element) {
            case STRING -> new String[size];
            case DOUBLE, FLOAT, FLOAT16 -> new double[size];
            default -> new long[size];
        };
    }

    /** Each item is a String or a Number. */
    Object packed(List<?> items) {
        Object array = newItems(items.size());
        for (int at = 0; at < items.size(); at++) {
            Object item = items.get(at);
            if (array instanceof double[] numbers) {
                numbers[at] = ((Number) item).doubleValue();
            } else {
                Array.set(array, at, item);
            }
        }
        return array;
    }

    /** The row's shape for a flat list, which fills the one axis that is open. */
    long[] shapeFor(int size) {
        long fixed = Arrays.stream(rowShape).filter(each -> each != OPEN).reduce(1, (a, b) -> a * b);
        long open = Arrays.stream(rowShape).filter(each -> each == OPEN).count();
        if (open > 1 || (open == 0 ? size != fixed : size % fixed != 0)) {
            throw new Unfit();
        }
        return Arrays.stream(rowShape)
                .map(each -> each == OPEN ? size / fixed : each)
                .toArray();
    }

    static boolean isList(Class<?> own) {
        return own.isArray() || List.class.isAssignableFrom(own) || own == SparseVector.class;
    }

    /** For a type by Spark's name, and the class of a scalar or of a list. Text is parsed, and so fits any. */
    static boolean takesItems(String item, Class<?> own) {
        if (own.isArray()) {
            return takesItems(item, own.componentType());
        }
        if (own == Object.class || own == Void.class || CharSequence.class.isAssignableFrom(own) || isList(own)) {
            return true;
        }
        if (Times.TYPES.contains(item)) {
            return Times.CLASSES.contains(own);
        }
        boolean isNumber = own.isPrimitive() || own == Boolean.class || Number.class.isAssignableFrom(own);
        return isNumber || item.equals("string") && (own == Character.class || own == LocalDate.class || own.isEnum());
    }
}
