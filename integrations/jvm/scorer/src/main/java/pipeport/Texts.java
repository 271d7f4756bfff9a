package pipeport;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxTensorLike;
import ai.onnxruntime.OrtException;
import com.sun.jna.Function;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;

/**
 * ONNX Runtime's Java binding passes text as JNI's modified UTF-8, which garbles NUL and all beyond
 * U+FFFF, such as an emoji. So such text goes through the runtime's C interface.
 */
final class Texts {
    private static final Field HANDLE = field(OnnxTensorLike.class.getName(), "nativeHandle");
    // Their places in the struct OrtApi, to which a release only ever adds.
    private static final Function GET_STRING_TENSOR_DATA_LENGTH = function(53);
    private static final Function GET_STRING_TENSOR_CONTENT = function(54);
    private static final Function GET_RESIZED_STRING_TENSOR_ELEMENT_BUFFER = function(252);

    private Texts() {}

    static boolean isGarbledByJni(String text) {
        for (int at = 0; at < text.length(); at++) {
            if (text.charAt(at) == 0 || Character.isSurrogate(text.charAt(at))) {
                return true;
            }
        }
        return false;
    }

    static OnnxTensor tensor(String[] texts, long[] shape) throws OrtException {
        OnnxTensor tensor = OnnxTensor.createTensor(NativeRuntime.environment(), texts, shape);
        for (int at = 0; at < texts.length; at++) {
            if (isGarbledByJni(texts[at])) {
                byte[] bytes = texts[at].getBytes(StandardCharsets.UTF_8);
                long[] address = new long[1];
                call(
                        GET_RESIZED_STRING_TENSOR_ELEMENT_BUFFER,
                        handleOf(tensor),
                        (long) at,
                        (long) bytes.length,
                        address);
                new Pointer(address[0]).write(0, bytes, 0, bytes.length);
            }
        }
        return tensor;
    }

    static String[] read(OnnxTensor tensor) throws OrtException {
        String[] texts = new String[Math.toIntExact(tensor.getInfo().getNumElements())];
        long[] length = new long[1];
        long[] starts = new long[texts.length];
        call(GET_STRING_TENSOR_DATA_LENGTH, handleOf(tensor), length);
        byte[] bytes = new byte[Math.toIntExact(length[0])];
        call(GET_STRING_TENSOR_CONTENT, handleOf(tensor), bytes, length[0], starts, (long) starts.length);
        for (int at = 0; at < texts.length; at++) {
            long end = at + 1 < texts.length ? starts[at + 1] : length[0];
            texts[at] = new String(bytes, (int) starts[at], (int) (end - starts[at]), StandardCharsets.UTF_8);
        }
        return texts;
    }

    private static void call(Function function, Object... arguments) throws OrtException {
        if (function.invokePointer(arguments) != null) {
            throw new OrtException("A tensor of strings cannot be reached.");
        }
    }

    private static long handleOf(OnnxTensor tensor) {
        return longOf(HANDLE, tensor);
    }

    private static Function function(int place) {
        Pointer api = new Pointer(longOf(field("ai.onnxruntime.OnnxRuntime", "ortApiHandle"), null));
        return Function.getFunction(api.getPointer((long) place * Native.POINTER_SIZE));
    }

    private static long longOf(Field field, Object owner) {
        try {
            return field.getLong(owner);
        } catch (IllegalAccessException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static Field field(String owner, String name) {
        try {
            Field field = Class.forName(owner).getDeclaredField(name);
            field.setAccessible(true);
            return field;
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("This release of ONNX Runtime is not one that pipeport knows.", failure);
        }
    }
}
