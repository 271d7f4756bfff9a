package pipeport;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Map;
import pipeport.ColumnType.Layout;

/** An output of a converted file, with the type and the nulls that the engine gave it. */
final class DeclaredOutput implements Output {
    private final Column column;
    private final ColumnType type;
    private final String nullString;
    /** An input that is an output too comes back as it went in. */
    private final Map<String, Object> sentinels;

    private final int nullFlag;
    private final int nullFlags;

    DeclaredOutput(String name, Contract contract) {
        type = contract.outputs().get(name);
        column = new Column(name, type.toString(), valueClass());
        nullString = contract.nullString();
        sentinels = contract.sentinelsOf(name);
        nullFlag = contract.nullableOutputs().indexOf(name);
        nullFlags = contract.nullableOutputs().size();
    }

    @Override
    public Column column() {
        return column;
    }

    @Override
    public String source() {
        return column.name();
    }

    @Override
    public Object valueAt(Map<String, Tensor> results, int row) {
        if (nullFlag >= 0 && ((boolean[]) results.get(Contract.ROW_NULLS).items())[row * nullFlags + nullFlag]) {
            return null;
        }
        Tensor tensor = results.get(column.name());
        int size = tensor.size() / (int) tensor.shape()[0];
        Object part = tensor.slice(row * size, size);
        if (part instanceof String[] texts) {
            return type.layout() == Layout.SCALAR ? (isBlank(texts[0]) ? null : texts[0]) : withoutPadding(texts);
        }
        double[] numbers = (double[]) part;
        sentinels.forEach((meaning, sentinel) -> Arrays.setAll(
                numbers,
                at -> !sentinel.equals(numbers[at]) ? numbers[at] : meaning.equals("omitted") ? 0 : Double.NaN));
        if (type.layout() == Layout.SCALAR) {
            return scalar(numbers[0]);
        }
        return type.item().equals("double")
                ? numbers
                : Arrays.stream(numbers).filter(number -> !Double.isNaN(number)).toArray();
    }

    private boolean isBlank(String text) {
        return text.equals(nullString) || text.equals(sentinels.get("null"));
    }

    private String[] withoutPadding(String[] texts) {
        return Arrays.stream(texts)
                .filter(text -> !isBlank(text))
                .map(text -> text.equals(sentinels.get("nullItem")) ? null : text)
                .toArray(String[]::new);
    }

    private Object scalar(double number) {
        if (Double.isNaN(number)
                && !type.item().equals("double")
                && !type.item().equals("float")) {
            return null;
        }
        return switch (type.item()) {
            case "boolean" -> number != 0;
            case "byte", "short", "integer" -> Integer.valueOf((int) number);
            case "long" -> Long.valueOf((long) number);
            case "date" -> LocalDate.ofEpochDay((long) number);
            case "timestamp" -> Times.instantOf(number);
            case "timestamp_ntz" -> LocalDateTime.ofInstant(Times.instantOf(number), ZoneOffset.UTC);
            default -> Double.valueOf(number);
        };
    }

    /** A float or a decimal stays the double that the file has for it. */
    private Class<?> valueClass() {
        if (type.layout() != Layout.SCALAR) {
            return type.item().equals("string") ? String[].class : double[].class;
        }
        return switch (type.item()) {
            case "string" -> String.class;
            case "boolean" -> Boolean.class;
            case "byte", "short", "integer" -> Integer.class;
            case "long" -> Long.class;
            case "date" -> LocalDate.class;
            case "timestamp" -> Instant.class;
            case "timestamp_ntz" -> LocalDateTime.class;
            default -> Double.class;
        };
    }
}
