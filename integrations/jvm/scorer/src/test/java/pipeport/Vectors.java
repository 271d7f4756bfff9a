package pipeport;

import com.google.gson.Gson;
import java.io.IOException;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** The contract's test vectors, with the files that test/engines/jvm-models.js wrote. It needs no JUnit. */
public final class Vectors {
    public static final Path ROOT = Path.of(System.getProperty("pipeport.root", "../../.."));
    public static final Path MODELS = ROOT.resolve("integrations/jvm/target/models");

    private Vectors() {}

    // Spark 3.5's Gson cannot fill a record.
    private static final class Set {
        String name;
        List<Listed> batches;
    }

    private static final class Listed {
        String about;
        Map<String, String> schema;
        List<Map<String, Map<String, Object>>> rows;
    }

    /** The rows have the values that Java has for each type. */
    public record Batch(
            String name,
            Path file,
            Map<String, String> schema,
            List<Map<String, Object>> rows,
            List<Map<String, Object>> answers) {
        /** Each has the outputs, the three columns that tell of a row, and the label if the scorer gives one. */
        public void assertAnswers(List<Map<String, Object>> found) {
            check(found.size() == answers.size(), found);
            for (int at = 0; at < answers.size(); at++) {
                assertAnswer(
                        new LinkedHashMap<>(answers.get(at)), found.get(at), rows.get(at) + " gives " + found.get(at));
            }
        }

        private void assertAnswer(Map<String, Object> wanted, Map<String, Object> found, String place) {
            int status = List.of("null", "skipped", "invalid").indexOf(String.valueOf(wanted.remove("$status")));
            String cause = (String) found.get("row_cause");
            Object reason = wanted.remove("$reason");
            Object label = wanted.remove("$label");
            check(((Number) found.get("row_status")).intValue() == status && (cause == null) == (status == 0), place);
            check(reason == null || cause.contains((String) reason), place);
            check(found.get("row_unsupported").equals(wanted.remove("$unsupported") != null), place);
            check(label == null || label.equals(found.getOrDefault("predictedLabel", label)), place);
            wanted.forEach((column, value) -> check(
                    found.containsKey(column) && Objects.equals(asJson(value), asJson(found.get(column))), place));
        }

        private void check(boolean holds, Object place) {
            if (!holds) {
                throw new AssertionError(name + ": " + place);
            }
        }

        @Override
        public String toString() {
            return name;
        }
    }

    public static List<Batch> all() throws IOException {
        List<Batch> batches = new ArrayList<>();
        for (Set set :
                new Gson().fromJson(Files.readString(ROOT.resolve("fixtures/contract/vectors.json")), Set[].class)) {
            for (Listed listed : set.batches) {
                List<Map<String, Object>> rows =
                        listed.rows.stream().map(row -> row.get("given")).toList();
                rows.forEach(row ->
                        row.replaceAll((name, value) -> value == null ? null : typed(value, listed.schema.get(name))));
                List<Map<String, Object>> answers =
                        listed.rows.stream().map(row -> row.get("answer")).toList();
                batches.add(new Batch(
                        set.name + ": " + listed.about,
                        MODELS.resolve(set.name + ".onnx"),
                        listed.schema,
                        rows,
                        answers));
            }
        }
        return batches;
    }

    private static Object typed(Object value, String type) {
        String text = value.toString();
        return switch (type.replaceFirst("[(<].*", "")) {
            case "double" -> Double.valueOf(text);
            case "float" -> Float.valueOf(text);
            case "integer" -> new BigDecimal(text).intValueExact();
            case "long" -> new BigDecimal(text).longValueExact();
            case "decimal" -> new BigDecimal(text);
            case "date" -> LocalDate.parse(text);
            case "timestamp" -> Instant.parse(text);
            case "timestamp_ntz" -> LocalDateTime.parse(text);
            case "array" -> ((List<?>) value).toArray(new String[0]);
            case "vector" -> value instanceof Map<?, ?> sparse ? sparse(sparse) : numbers(value);
            default -> value;
        };
    }

    private static SparseVector sparse(Map<?, ?> parts) {
        int[] indices = ((List<?>) parts.get("indices"))
                .stream().mapToInt(index -> ((Number) index).intValue()).toArray();
        return new SparseVector(((Number) parts.get("size")).intValue(), indices, numbers(parts.get("values")));
    }

    private static double[] numbers(Object list) {
        return ((List<?>) list)
                .stream()
                        .mapToDouble(item -> Double.parseDouble(item.toString()))
                        .toArray();
    }

    private static Object asJson(Object value) {
        if (value instanceof List<?> list) {
            return asJson(list.toArray());
        }
        if (value != null && value.getClass().isArray()) {
            return IntStream.range(0, Array.getLength(value))
                    .mapToObj(at -> asJson(Array.get(value, at)))
                    .toList();
        }
        if (value instanceof Number number) {
            return Double.isFinite(number.doubleValue()) ? Math.rint(number.doubleValue() * 1e9) : number.toString();
        }
        return value instanceof Temporal ? value.toString() : value;
    }
}
