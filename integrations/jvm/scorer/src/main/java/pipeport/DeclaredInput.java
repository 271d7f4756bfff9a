package pipeport;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.TensorInfo;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import pipeport.ColumnType.Layout;

/** An input of a converted file, which says what column it is and how that goes in. */
final class DeclaredInput extends Input {
    private final ColumnType type;
    private final Function<Object, Object> reader;
    private final Map<String, Object> sentinels;
    private final Object padding;
    /** A feature of {@code tf.Example} may be one value or a list, whatever its declared type. */
    private final boolean isFeature;

    private final Status ifNull;

    DeclaredInput(String name, TensorInfo info, Contract contract, ZoneId zone) {
        super(name, info);
        type = contract.inputs().getOrDefault(name, ColumnType.DOUBLE);
        reader = Values.readerOf(type.item(), zone);
        sentinels = contract.sentinelsOf(name);
        padding = element == OnnxJavaType.STRING ? contract.nullString() : (Object) Double.NaN;
        isFeature = contract.hasFeatures();
        ifNull = contract.earlierNulls() == null || isFeature
                ? Status.SCORED
                : contract.earlierNulls().statusWithout(name);
    }

    @Override
    String wanted() {
        return type.toString();
    }

    @Override
    boolean takes(Class<?> own) {
        boolean isShaped = isFeature
                || own == Object.class
                || own == Void.class
                || isList(own) == (type.layout() != Layout.SCALAR);
        return isShaped && takesItems(type.item(), own);
    }

    @Override
    Fed read(Object value) {
        if (rowShape.length == 0 && !isFeature) {
            return new Fed(new Tensor(packed(List.of(item(value))), rowShape), null);
        }
        if (value == null) {
            long[] shape =
                    Arrays.stream(rowShape).map(size -> size == OPEN ? 1 : size).toArray();
            int size = (int) Arrays.stream(shape).reduce(1, (a, b) -> a * b);
            Cause fault = ifNull == Status.SCORED ? null : new Cause(ifNull, "\"%s\" is null".formatted(name), false);
            return new Fed(new Tensor(packed(Collections.nCopies(size, item(null))), shape), fault);
        }
        boolean isList = isList(value.getClass());
        if (!isList && !isFeature) {
            throw new Unfit();
        }
        if (isList && type.layout() == Layout.VECTOR) {
            return vector(value);
        }
        List<Object> items = new ArrayList<>();
        gather(value, items);
        return new Fed(
                new Tensor(packed(items.isEmpty() ? List.of(padding) : items), shapeFor(Math.max(1, items.size()))),
                null);
    }

    /** Arrays are padded to the longest. */
    @Override
    Tensor stacked(List<Tensor> rows) {
        if (rowShape.length != 1 || rowShape[0] != OPEN) {
            return super.stacked(rows);
        }
        Tensor widest = Collections.max(rows, Comparator.comparing(Tensor::size));
        return stacked(rows, widest, packed(Collections.nCopies(rows.size() * widest.size(), padding)));
    }

    private Object item(Object value) {
        Object read = reader.apply(value);
        if (read == null) {
            return sentinels.getOrDefault("null", padding);
        }
        Object item = read instanceof Number number && !(read instanceof Double)
                ? Double.valueOf(number.doubleValue())
                : read;
        if (Values.isNaN(item)) {
            return sentinels.getOrDefault("nan", item);
        }
        if (sentinels.containsValue(item) || item.equals(padding) && !item.equals("")) {
            throw reserved();
        }
        return item;
    }

    private void gather(Object value, List<Object> items) {
        List<?> parts = Values.listOf(value);
        if (parts != null) {
            parts.forEach(part -> gather(part, items));
        } else if (isFeature || reader.apply(value) != null) {
            items.add(item(value));
        } else if (sentinels.containsKey("nullItem")) {
            items.add(sentinels.get("nullItem"));
        } else {
            throw new Unfit(Cause.unsupported("\"%s\" has a null among its items".formatted(name)));
        }
    }

    private Fed vector(Object value) {
        double[] slots = slotsOf(value);
        if (slots.length != rowShape[0]) {
            double[] standIn = new double[(int) Math.max(1, rowShape[0])];
            standIn[standIn.length - 1] = Double.NaN;
            Cause fault = Cause.invalid("\"%s\" has %d slots, not %d".formatted(name, slots.length, rowShape[0]));
            return new Fed(new Tensor(standIn, new long[] {standIn.length}), fault);
        }
        for (Object sentinel : sentinels.values()) {
            double number = (Double) sentinel;
            if (Arrays.stream(slots).anyMatch(slot -> slot == number)) {
                throw reserved();
            }
        }
        if (value instanceof SparseVector && sentinels.get("omitted") instanceof Double omitted) {
            Arrays.setAll(slots, at -> slots[at] == 0 ? omitted : slots[at]);
        }
        if (Double.isNaN(slots[slots.length - 1]) && sentinels.get("lastNaN") instanceof Double last) {
            slots[slots.length - 1] = last;
        }
        return new Fed(new Tensor(slots, rowShape), null);
    }

    private double[] slotsOf(Object value) {
        if (value instanceof SparseVector sparse) {
            return sparse.toArray();
        }
        if (value instanceof double[] slots) {
            return slots.clone();
        }
        return Values.listOf(value).stream()
                .mapToDouble(
                        slot -> slot == null ? Double.NaN : Values.number(slot).doubleValue())
                .toArray();
    }

    private Unfit reserved() {
        return new Unfit(Cause.unsupported("\"%s\" holds a value that the file keeps for its own use".formatted(name)));
    }
}
