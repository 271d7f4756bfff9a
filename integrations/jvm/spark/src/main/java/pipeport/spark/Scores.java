package pipeport.spark;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import pipeport.Answer;
import scala.Tuple2;

/** The softmax and the argmax of a column of scores. Those of a map are in the order of its keys. */
final class Scores {
    private Scores() {}

    record SoftMax(int source) implements Job.Added {
        @Override
        public Object valueOf(Answer answer, Object[] row) {
            if (row[source] == null) {
                return null;
            }
            double[] scores = several(row[source], "softmax would always be 1.");
            double top = Arrays.stream(scores).max().orElse(0);
            double[] powers =
                    Arrays.stream(scores).map(score -> Math.exp(score - top)).toArray();
            double total = Arrays.stream(powers).sum();
            return Vectors.dense(
                    Arrays.stream(powers).map(power -> power / total).toArray());
        }
    }

    /** The position of the first greatest score, or its key in a map. Null where one is NaN. */
    record ArgMax(int source, Double threshold) implements Job.Added {
        @Override
        public Object valueOf(Answer answer, Object[] row) {
            if (row[source] == null) {
                return null;
            }
            double[] scores = threshold == null
                    ? several(row[source], "argmax would always be 0. Call setThreshold.")
                    : DoubleStream.concat(DoubleStream.of(threshold), numbersOf(row[source]))
                            .toArray();
            if (threshold != null && scores.length > 2) {
                throw new IllegalArgumentException("A threshold is for one score, and a row has several.");
            }
            double top = Arrays.stream(scores).max().orElse(Double.NaN);
            int position = IntStream.range(0, scores.length)
                    .filter(at -> scores[at] == top)
                    .findFirst()
                    .orElse(-1);
            if (position < 0) {
                return null;
            }
            boolean hasKeys = threshold == null && row[source] instanceof scala.collection.Map;
            Object key = hasKeys
                    ? entriesOf((scala.collection.Map<?, ?>) row[source])
                            .get(position)
                            ._1()
                    : position;
            return key instanceof Number number ? Double.valueOf(number.doubleValue()) : key;
        }
    }

    private static double[] several(Object value, String outcome) {
        double[] scores = numbersOf(value).toArray();
        if (scores.length == 1) {
            throw new IllegalArgumentException("A row has one score, so its " + outcome);
        }
        return scores;
    }

    private static DoubleStream numbersOf(Object value) {
        if (value == null || value instanceof Number) {
            return DoubleStream.of(value == null ? Double.NaN : ((Number) value).doubleValue());
        }
        if (value instanceof Vector vector) {
            return Arrays.stream(vector.toArray());
        }
        if (value instanceof scala.collection.Map<?, ?> map) {
            return entriesOf(map).stream().flatMapToDouble(entry -> numbersOf(entry._2()));
        }
        Object array = SparkValues.fromSpark(value) instanceof List<?> list ? list.toArray() : value;
        if (!array.getClass().isArray()) {
            throw new IllegalArgumentException("Expected scores, found " + value + ".");
        }
        List<double[]> parts = IntStream.range(0, Array.getLength(array))
                .mapToObj(at -> numbersOf(Array.get(array, at)).toArray())
                .toList();
        if (parts.size() > 1 && parts.get(0).length > 1) {
            throw new IllegalArgumentException("A row's scores are a grid, and not a list.");
        }
        return parts.stream().flatMapToDouble(Arrays::stream);
    }

    private static List<Tuple2<?, ?>> entriesOf(scala.collection.Map<?, ?> map) {
        List<Tuple2<?, ?>> entries = new ArrayList<>();
        map.foreach(entries::add);
        Comparator<Tuple2<?, ?>> byNumber =
                Comparator.comparingDouble(entry -> entry._1() instanceof Number key ? key.doubleValue() : 0);
        entries.sort(byNumber.thenComparing(entry -> entry._1().toString()));
        return entries;
    }
}
