package pipeport;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** What a model makes of one row. To ask for a value of a row that has none throws, with the cause. */
public final class Answer {
    private final Map<String, Integer> positions;
    private final Object[] values;
    private final String label;
    private final Cause cause;

    Answer(Map<String, Integer> positions, Object[] values, String label) {
        this.positions = positions;
        this.values = values;
        this.label = label;
        this.cause = null;
    }

    Answer(Cause cause) {
        this.positions = Map.of();
        this.values = null;
        this.label = null;
        this.cause = cause;
    }

    public Status status() {
        return cause == null ? Status.SCORED : cause.status();
    }

    public boolean isScored() {
        return cause == null;
    }

    public Optional<Cause> cause() {
        return Optional.ofNullable(cause);
    }

    /** A classifier's label. Null for any other model. */
    public String label() {
        checkScored();
        return label;
    }

    /** Null where the engine gives null. */
    public Object get(String output) {
        checkScored();
        Integer position = positions.get(output);
        if (position == null) {
            throw new IllegalArgumentException(
                    "There is no output \"%s\". There are %s.".formatted(output, positions.keySet()));
        }
        return values[position];
    }

    /** {@link Scorer#outputs} has the class of each. */
    public <T> T get(String output, Class<T> valueClass) {
        return valueClass.cast(get(output));
    }

    public Map<String, Object> values() {
        checkScored();
        Map<String, Object> all = new LinkedHashMap<>();
        positions.forEach((name, position) -> all.put(name, values[position]));
        return all;
    }

    private void checkScored() {
        if (cause != null) {
            throw new IllegalStateException("The row has no answer: " + cause.reason());
        }
    }

    @Override
    public String toString() {
        if (cause != null) {
            return cause.status() + ": " + cause.reason();
        }
        Map<String, Object> shown = values();
        shown.replaceAll((name, value) -> Values.shown(value));
        return shown.toString();
    }
}
