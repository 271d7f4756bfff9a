package pipeport;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.platform.Fp16Conversions;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A tensor on Java's heap.
 *
 * @param items a flat array. On the way in it is of doubles, longs or strings, whatever the tensor's type
 */
record Tensor(Object items, long[] shape) {
    int size() {
        return Array.getLength(items);
    }

    static Tensor of(OnnxTensor tensor) throws OrtException {
        Object items =
                switch (tensor.getInfo().type) {
                    case STRING -> Texts.read(tensor);
                    case DOUBLE -> tensor.getDoubleBuffer().array();
                    case FLOAT, FLOAT16, BFLOAT16 -> tensor.getFloatBuffer().array();
                    case INT64 -> tensor.getLongBuffer().array();
                    case INT32 -> tensor.getIntBuffer().array();
                    case BOOL -> flags(tensor.getByteBuffer());
                    default -> narrowIntegers(tensor);
                };
        return new Tensor(items, tensor.getInfo().getShape());
    }

    /** The caller closes it. */
    OnnxTensor toNative(OnnxJavaType type) throws OrtException {
        if (items instanceof String[] texts) {
            return Texts.tensor(texts, shape);
        }
        int size = size();
        ByteBuffer bytes = ByteBuffer.allocateDirect(size * type.size).order(ByteOrder.nativeOrder());
        for (int at = 0; at < size; at++) {
            switch (type) {
                case DOUBLE -> bytes.putDouble(((double[]) items)[at]);
                case FLOAT -> bytes.putFloat((float) ((double[]) items)[at]);
                case FLOAT16 -> bytes.putShort(Fp16Conversions.floatToFp16((float) ((double[]) items)[at]));
                case INT64 -> bytes.putLong(((long[]) items)[at]);
                case INT32 -> bytes.putInt((int) ((long[]) items)[at]);
                case INT16 -> bytes.putShort((short) ((long[]) items)[at]);
                default -> bytes.put((byte) ((long[]) items)[at]);
            }
        }
        return OnnxTensor.createTensor(NativeRuntime.environment(), bytes.flip(), shape, type);
    }

    /** The items from {@code start} on, as an array of their own. */
    Object slice(int start, int length) {
        Object part = Array.newInstance(items.getClass().componentType(), length);
        System.arraycopy(items, start, part, 0, length);
        return part;
    }

    private static boolean[] flags(ByteBuffer bytes) {
        boolean[] flags = new boolean[bytes.limit()];
        for (int at = 0; at < flags.length; at++) {
            flags[at] = bytes.get(at) != 0;
        }
        return flags;
    }

    private static int[] narrowIntegers(OnnxTensor tensor) {
        OnnxJavaType type = tensor.getInfo().type;
        ByteBuffer bytes = tensor.getByteBuffer().order(ByteOrder.nativeOrder());
        int[] numbers = new int[bytes.limit() / type.size];
        for (int at = 0; at < numbers.length; at++) {
            numbers[at] = type == OnnxJavaType.INT16
                    ? bytes.getShort()
                    : type == OnnxJavaType.INT8 ? bytes.get() : bytes.get() & 0xff;
        }
        return numbers;
    }
}
