package pipeport.flink;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Compares batches with some of their rows run alone, until it has seen enough. See docs/onnx-scoring.md. */
final class Trial {
    private static final int ROWS = 8;
    private static final double TOLERANCE = 1e-5;

    private final Set<String> answers = new HashSet<>();
    private int passed;

    boolean isOver() {
        return passed >= ROWS && answers.size() > 1;
    }

    boolean agrees(List<Outcome> batch, IntFunction<Outcome> alone) {
        int count = Math.min(ROWS, batch.size());
        for (int step = 0; step < count; step++) {
            int row = Math.round(step * (batch.size() - 1f) / (count - 1));
            Outcome single = alone.apply(row);
            if (single instanceof Outcome.Scored own && batch.get(row) instanceof Outcome.Scored together) {
                if (!IntStream.range(0, own.values().length).allMatch(at -> isNear(own, together, at, batch))) {
                    return false;
                }
                passed++;
                if (answers.size() < 2) {
                    answers.add(Arrays.deepToString(own.values()));
                }
            } else if (single.getClass() != batch.get(row).getClass()) {
                return false;
            }
        }
        return true;
    }

    private static boolean isNear(Outcome own, Outcome together, int output, List<Outcome> batch) {
        double[] left = numbers(own, output);
        double[] right = numbers(together, output);
        if (left.length == 0 || left.length != right.length) {
            return Objects.deepEquals(valueOf(own, output), valueOf(together, output));
        }
        double top = batch.stream().mapToDouble(each -> largest(numbers(each, output))).max().orElse(0);
        double room = TOLERANCE * Math.max(largest(left), Math.min(top, 1));
        return IntStream.range(0, left.length)
                .allMatch(at -> Double.compare(left[at], right[at]) == 0 || Math.abs(left[at] - right[at]) <= room);
    }

    private static Object valueOf(Outcome outcome, int output) {
        return outcome instanceof Outcome.Scored scored ? scored.values()[output] : null;
    }

    private static double[] numbers(Outcome outcome, int output) {
        Object value = valueOf(outcome, output);
        if (value instanceof Double number) {
            return new double[] {number};
        }
        return value instanceof double[] numbers ? numbers : new double[0];
    }

    private static double largest(double[] numbers) {
        return Arrays.stream(numbers).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    }
}
