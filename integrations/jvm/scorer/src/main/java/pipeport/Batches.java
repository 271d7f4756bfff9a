package pipeport;

import ai.onnxruntime.OrtException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Runs rows through a graph so that each gets its own answer, and a bad one costs no other its. */
final class Batches {
    private static final int MOST_ROWS = 4096;
    private static final Cause NO_LABEL = Cause.unsupported("a null or NaN makes the model's scores NaN");

    private final Graph graph;
    private final Contract contract;
    private final Map<String, Integer> positions = new LinkedHashMap<>();
    private final int fixedSize;
    private final int step;

    /** A row on its way. */
    private static final class Row {
        final Function<String, Object> values;
        final List<Tensor> tensors = new ArrayList<>();
        Cause fault;
        Answer answer;

        Row(Function<String, Object> values) {
            this.values = values;
        }
    }

    Batches(Graph graph, boolean hasIndependentRows) {
        this.graph = graph;
        contract = graph.contract;
        graph.outputs.forEach(output -> positions.put(output.column().name(), positions.size()));
        fixedSize = (int)
                graph.inputs.stream().mapToLong(input -> input.batchSize).max().orElse(1);
        boolean canBatch = hasIndependentRows && graph.inputs.stream().allMatch(input -> input.hasBatch);
        step = !canBatch ? 1 : fixedSize == Input.OPEN ? MOST_ROWS : fixedSize;
    }

    List<Answer> score(List<Function<String, Object>> given) {
        List<Row> rows = new ArrayList<>();
        List<Row> runnable = new ArrayList<>();
        for (Function<String, Object> values : given) {
            Row row = fed(values);
            rows.add(row);
            if (row.answer == null) {
                runnable.add(row);
            }
        }
        for (int start = 0; start < runnable.size(); start += step) {
            run(runnable.subList(start, Math.min(start + step, runnable.size())));
        }
        List<Answer> answers = new ArrayList<>();
        rows.forEach(row -> answers.add(row.answer));
        return answers;
    }

    private Row fed(Function<String, Object> values) {
        Row row = new Row(values);
        for (Input input : graph.inputs) {
            Input.Fed fed = input.feed(values.apply(input.name));
            row.tensors.add(fed.tensor());
            row.fault = row.fault == null ? fed.fault() : row.fault;
        }
        row.answer = row.tensors.contains(null) ? new Answer(row.fault) : null;
        return row;
    }

    /** Rows that make no one tensor, or that the runtime throws on, are found by halving. */
    private void run(List<Row> rows) {
        int size = Math.max(rows.size(), fixedSize);
        List<Tensor> tensors = new ArrayList<>();
        for (int input = 0; input < graph.inputs.size(); input++) {
            List<Tensor> parts = new ArrayList<>(size);
            for (int at = 0; at < size; at++) {
                // A fixed batch is filled up with its last row.
                parts.add(rows.get(Math.min(at, rows.size() - 1)).tensors.get(input));
            }
            tensors.add(graph.inputs.get(input).stacked(parts));
        }
        try {
            if (!tensors.contains(null)) {
                Map<String, Tensor> results = graph.run(tensors, size);
                for (int at = 0; at < rows.size(); at++) {
                    rows.get(at).answer = answerOf(rows.get(at), results, at);
                }
                return;
            }
        } catch (OrtException failure) {
            if (rows.size() == 1) {
                rows.get(0).answer = new Answer(Cause.invalid("ONNX Runtime failed: " + failure.getMessage()));
                return;
            }
        }
        run(rows.subList(0, rows.size() / 2));
        run(rows.subList(rows.size() / 2, rows.size()));
    }

    private Answer answerOf(Row row, Map<String, Tensor> results, int at) {
        Cause told = toldCause(results, at);
        Cause cause = row.fault == null || told != null && told.status() == Status.SKIPPED ? told : row.fault;
        if (cause != null || hasNoLabel(row, results, at)) {
            return new Answer(cause == null ? NO_LABEL : cause);
        }
        EarlierNulls earlier = contract == null ? null : contract.earlierNulls();
        Object[] values = new Object[graph.outputs.size()];
        for (int position = 0; position < values.length; position++) {
            Output output = graph.outputs.get(position);
            Object value = output.valueAt(results, at);
            values[position] = earlier != null && earlier.isNull(output.source(), value, row.values) ? null : value;
        }
        return new Answer(positions, values, labelOf(values));
    }

    /** A file with no {@code row_cause} has one cause for each status. */
    private Cause toldCause(Map<String, Tensor> results, int at) {
        Tensor statuses = contract == null ? null : results.get(Contract.ROW_STATUS);
        long status = statuses == null ? 0 : ((long[]) statuses.items())[at];
        if (status == 0) {
            return null;
        }
        Tensor numbers = results.get(Contract.ROW_CAUSE);
        return numbers == null
                ? contract.causes().stream()
                        .filter(cause -> cause.status().ordinal() == status)
                        .findFirst()
                        .orElseThrow()
                : contract.causes().get((int) ((long[]) numbers.items())[at] - 1);
    }

    private String labelOf(Object[] values) {
        Integer position = contract == null ? null : positions.get(contract.prediction());
        Object prediction = position == null ? null : values[position];
        if (prediction == null || contract.labels().isEmpty()) {
            // A class that is a whole number is spelled as the metadata spells it.
            return prediction == null
                    ? null
                    : prediction instanceof Double
                            ? prediction.toString().replaceFirst("\\.0$", "")
                            : prediction.toString();
        }
        double index = ((Number) prediction).doubleValue();
        return index >= 0 && index < contract.labels().size()
                ? contract.labels().get((int) index)
                : null;
    }

    /** A graph picks a label even from scores that a missing value has made NaN. */
    private boolean hasNoLabel(Row row, Map<String, Tensor> results, int at) {
        for (String name : graph.labelScores) {
            Tensor scores = results.get(name);
            int size = scores.size() / (int) scores.shape()[0];
            for (int slot = at * size; slot < (at + 1) * size; slot++) {
                if (Double.isNaN(Array.getDouble(scores.items(), slot))) {
                    return graph.inputs.stream().anyMatch(input -> lacksValue(row.values.apply(input.name)));
                }
            }
        }
        return false;
    }

    /** To the engine behind a network of ours, NaN is a number like any other. */
    private boolean lacksValue(Object value) {
        List<?> items = Values.listOf(value);
        if (items != null) {
            return items.stream().anyMatch(this::lacksValue);
        }
        return value == null || !graph.isOurs && (Values.isNaN(value) || "NaN".equals(value));
    }
}
