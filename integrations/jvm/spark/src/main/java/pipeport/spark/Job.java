package pipeport.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.TaskCompletionListener;
import pipeport.Answer;
import pipeport.Cause;
import pipeport.Options;
import pipeport.Scorer;
import pipeport.Status;

/**
 * What runs on the executors.
 *
 * @param width how many columns are the frame's own. One for each of the model's inputs follows them
 */
record Job(Broadcast<byte[]> payload, Options options, int batchSize, int width, List<Added> added)
        implements MapPartitionsFunction<Row, Row> {
    private static final String ROW_STATUS = "row_status";
    static final Map<String, DataType> VERDICTS = Map.of(
            ROW_STATUS,
            DataTypes.LongType,
            "row_cause",
            DataTypes.StringType,
            "row_unsupported",
            DataTypes.BooleanType);

    /** A new column, which may read those before it. */
    interface Added extends Serializable {
        Object valueOf(Answer answer, Object[] row);
    }

    record Fetched(String value, DataType type) implements Added {
        @Override
        public Object valueOf(Answer answer, Object[] row) {
            return switch (value) {
                case ROW_STATUS -> Long.valueOf(answer.status().ordinal());
                case "row_cause" -> answer.cause().map(Cause::reason).orElse(null);
                case "row_unsupported" -> answer.cause()
                        .map(Cause::isUnsupported)
                        .orElse(false);
                default -> answer.isScored() ? SparkValues.toSpark(answer.get(value), type) : null;
            };
        }
    }

    @Override
    public Iterator<Row> call(Iterator<Row> rows) {
        if (!rows.hasNext()) {
            return rows;
        }
        Scorer model =
                Scorer.of(payload.value(), options.withThreads(TaskContext.get().cpus()));
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> model.close());
        return new Iterator<>() {
            private Iterator<Row> ready = List.<Row>of().iterator();

            @Override
            public boolean hasNext() {
                while (!ready.hasNext() && rows.hasNext()) {
                    ready = nextBatch(rows, model).iterator();
                }
                return ready.hasNext();
            }

            @Override
            public Row next() {
                hasNext();
                return ready.next();
            }
        };
    }

    private List<Row> nextBatch(Iterator<Row> rows, Scorer model) {
        List<Row> batch = new ArrayList<>();
        while (batch.size() < batchSize && rows.hasNext()) {
            batch.add(rows.next());
        }
        List<Answer> answers = model.score(
                batch.stream().map(row -> inputsOf(row, model.inputNames())).toList());
        boolean keepsAll = added.stream()
                .anyMatch(column -> column instanceof Fetched fetched && fetched.value.equals(ROW_STATUS));
        List<Row> scored = new ArrayList<>();
        for (int at = 0; at < batch.size(); at++) {
            Answer answer = answers.get(at);
            if (keepsAll || answer.isScored()) {
                scored.add(extended(batch.get(at), answer));
            } else if (answer.status() == Status.INVALID) {
                throw new IllegalArgumentException("The model rejects a row: "
                        + answer.cause().orElseThrow().reason());
            }
        }
        return scored;
    }

    private Map<String, Object> inputsOf(Row row, List<String> names) {
        Map<String, Object> inputs = new HashMap<>();
        for (int at = 0; at < names.size(); at++) {
            inputs.put(names.get(at), SparkValues.fromSpark(row.get(width + at)));
        }
        return inputs;
    }

    private Row extended(Row row, Answer answer) {
        Object[] values = new Object[width + added.size()];
        for (int at = 0; at < values.length; at++) {
            values[at] = at < width ? row.get(at) : added.get(at - width).valueOf(answer, values);
        }
        return RowFactory.create(values);
    }
}
