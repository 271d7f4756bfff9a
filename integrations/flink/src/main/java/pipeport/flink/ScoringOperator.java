package pipeport.flink;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledFuture;
import java.util.function.Function;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.types.Row;
import org.apache.flink.util.OutputTag;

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

    private transient LoadedModel model;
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
        model = new LoadedModel(scorer.model());
        batch = new ArrayList<>();
    }

    @Override
    public void processElement(StreamRecord<Row> record) {
        if (batch.isEmpty()) {
            long due = getProcessingTimeService().getCurrentProcessingTime() + scorer.maxWait().toMillis();
            deadline = getProcessingTimeService().registerTimer(due, time -> flush());
        }
        batch.add(record.copy(byPosition(record.getValue())));
        if (batch.size() >= scorer.batchSize()) {
            flush();
        }
    }

    /** A copy, since Flink may reuse the row that it hands in. */
    private Row byPosition(Row given) {
        Row row = Row.copy(given);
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
        List<Outcome> outcomes = model.score(batch.stream().map(this::fieldsOf).toList());
        for (int at = 0; at < outcomes.size(); at++) {
            StreamRecord<Row> record = batch.get(at);
            if (outcomes.get(at) instanceof Outcome.Scored scored) {
                output.collect(extended(record, scored.values()));
            } else if (outcomes.get(at) instanceof Outcome.Unscored fault) {
                output.collect(unscored, extended(record, fault.status(), fault.reason()));
            }
        }
        batch.clear();
    }

    private Function<String, Object> fieldsOf(StreamRecord<Row> record) {
        return name -> record.getValue().getField(names.indexOf(name));
    }

    private static StreamRecord<Row> extended(StreamRecord<Row> record, Object... added) {
        return record.replace(Row.join(record.getValue(), Row.of(added)));
    }

    @Override
    public void close() throws Exception {
        try (LoadedModel open = model) {
            super.close();
        }
    }
}
