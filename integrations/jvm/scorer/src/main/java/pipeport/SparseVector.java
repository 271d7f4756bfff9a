package pipeport;

/** A vector that leaves its zeros out. To some stages that is not the same as a dense one. */
public record SparseVector(int size, int[] indices, double[] values) {
    double[] toArray() {
        if (size < 0 || indices.length != values.length) {
            throw new Unfit();
        }
        double[] slots = new double[size];
        for (int at = 0; at < indices.length; at++) {
            if (indices[at] < 0 || indices[at] >= size) {
                throw new Unfit();
            }
            slots[indices[at]] = values[at];
        }
        return slots;
    }
}
