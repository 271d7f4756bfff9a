package pipeport;

import java.util.Map;

/** Reads a row's value from the tensors of its batch. */
interface Output {
    Column column();

    /** The graph's name for the tensor that it reads. */
    String source();

    /** Each tensor has a first axis of rows. */
    Object valueAt(Map<String, Tensor> results, int row);
}
