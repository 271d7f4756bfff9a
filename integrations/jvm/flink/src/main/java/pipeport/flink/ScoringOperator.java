package pipeport.flink;

import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ScheduledFuture;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowUtils;
import org.apache.flink.util.OutputTag;
import pipeport.Answer;
import pipeport.Column;
import pipeport.Scorer;

/**
 * Gathers rows and scores them together. It is an operator and not a function because only an
 * operator can emit just before a checkpoint's barrier. So no row is ever part of its state.
 */
final class ScoringOperator extends AbstractStreamOperator<Row>
        implements OneInputStreamOperator<Row, Row>, BoundedOneInput {
    private static final long serialVersionUID = 1;

    private final OnnxScorer scorer;
    private final List<String> names;
    private final OutputTag<Row> unscored;

    private transient Scorer model;
    private transient TypeSerializer<Row> serializer;
    private transient LinkedHashMap<String, Integer> scoredNames;
    private transient LinkedHashMap<String, Integer> unscoredNames;
    private transient List<StreamRecord<Row>> batch;
    private transient ScheduledFuture<?> deadline;

    ScoringOperator(OnnxScorer scorer, List<String> names, OutputTag<Row> unscored) {
        this.scorer = scorer;
        this.names = names;
        this.unscored = unscored;
    }

    @Override
    public void open() throws Exception {
        super.open();
        model = scorer.load();
        serializer = getOperatorConfig().getTypeSerializerIn(0, getUserCodeClassloader());
        scoredNames = positionsWith(model.outputs());
        unscoredNames = positionsWith(OnnxScorer.FAULT);
        batch = new ArrayList<>();
    }

    @Override
    public void processElement(StreamRecord<Row> record) {
        if (batch.isEmpty()) {
            long due = getProcessingTimeService().getCurrentProcessingTime()
                    + scorer.maxWait().toMillis();
            deadline = getProcessingTimeService().registerTimer(due, time -> flush());
        }
        batch.add(record.copy(byPosition(record.getValue())));
        if (batch.size() >= scorer.batchSize()) {
            flush();
        }
    }

    /** A copy, since Flink may reuse the row that it hands in, and each array in it. */
    private Row byPosition(Row given) {
        Row row = serializer.copy(given);
        boolean isByName = row.getFieldNames(false) != null;
        Row copy = Row.withPositions(row.getKind(), names.size());
        for (int at = 0; at < names.size(); at++) {
            copy.setField(at, isByName ? row.getField(names.get(at)) : row.getField(at));
        }
        return copy;
    }

    /** A row that waited behind a watermark would come out late. */
    @Override
    public void processWatermark(Watermark mark) throws Exception {
        flush();
        super.processWatermark(mark);
    }

    /** Once this stream is idle, the others of a union move the watermark on without it. */
    @Override
    public void processWatermarkStatus(WatermarkStatus status) throws Exception {
        flush();
        super.processWatermarkStatus(status);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpointId) {
        flush();
    }

    @Override
    public void endInput() {
        flush();
    }

    private void flush() {
        if (batch.isEmpty()) {
            return;
        }
        deadline.cancel(false);
        List<Answer> answers = model.score(batch.stream().map(this::inputsOf).toList());
        for (int at = 0; at < answers.size(); at++) {
            StreamRecord<Row> record = batch.get(at);
            Answer answer = answers.get(at);
            if (answer.isScored()) {
                output.collect(
                        extended(record, scoredNames, answer.values().values().toArray()));
            } else {
                String status = answer.status().name().toLowerCase(Locale.ROOT);
                output.collect(
                        unscored,
                        extended(
                                record,
                                unscoredNames,
                                status,
                                answer.cause().orElseThrow().reason()));
            }
        }
        batch.clear();
    }

    private Map<String, Object> inputsOf(StreamRecord<Row> record) {
        Map<String, Object> inputs = new HashMap<>();
        for (String input : model.inputNames()) {
            Object value = record.getValue().getField(names.indexOf(scorer.fieldFor(input)));
            // As Flink reads it, this type has no zone.
            inputs.put(input, value instanceof Timestamp clock ? clock.toLocalDateTime() : value);
        }
        return inputs;
    }

    /** The row has its names, since with object reuse no serializer stands behind this to add them. */
    private StreamRecord<Row> extended(
            StreamRecord<Row> record, LinkedHashMap<String, Integer> positions, Object... added) {
        Row given = record.getValue();
        Object[] fields = new Object[positions.size()];
        Arrays.setAll(fields, at -> at < names.size() ? given.getField(at) : added[at - names.size()]);
        return record.replace(RowUtils.createRowWithNamedPositions(given.getKind(), fields, positions));
    }

    private LinkedHashMap<String, Integer> positionsWith(List<Column> added) {
        LinkedHashMap<String, Integer> positions = new LinkedHashMap<>();
        names.forEach(name -> positions.put(name, positions.size()));
        added.forEach(column -> positions.put(column.name(), positions.size()));
        return positions;
    }

    @Override
    public void close() throws Exception {
        try (Scorer open = model) {
            super.close();
        }
    }
}
