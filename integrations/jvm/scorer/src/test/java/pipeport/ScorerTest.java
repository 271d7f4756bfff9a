package pipeport;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Files that pipeport converted. */
class ScorerTest {
    static Scorer load(String name) throws IOException {
        return Scorer.load(Vectors.MODELS.resolve(name + ".onnx"));
    }

    static void assertFails(String message, Executable call) {
        String found = assertThrows(RuntimeException.class, call).getMessage();
        assertTrue(found.contains(message), found);
    }

    private static Map<String, Object> columnsOf(Answer answer) {
        Map<String, Object> columns = new HashMap<>(answer.isScored() ? answer.values() : Map.of());
        columns.put("predictedLabel", answer.isScored() ? answer.label() : null);
        columns.put("row_status", answer.status().ordinal());
        columns.put("row_cause", answer.cause().map(Cause::reason).orElse(null));
        columns.put("row_unsupported", answer.cause().map(Cause::isUnsupported).orElse(false));
        return columns;
    }

    @ParameterizedTest
    @MethodSource("pipeport.Vectors#all")
    void givesTheContractsAnswersTogetherAndAlone(Vectors.Batch batch) throws IOException {
        try (Scorer model = Scorer.load(batch.file())) {
            batch.assertAnswers(model.score(batch.rows()).stream()
                    .map(ScorerTest::columnsOf)
                    .toList());
            batch.assertAnswers(batch.rows().stream()
                    .map(row -> columnsOf(model.score(row)))
                    .toList());
            assertEquals(List.of(), model.score(List.of()));
        }
    }

    @Test
    void servesManyThreads() throws IOException {
        try (Scorer model = load("texts")) {
            List<String> texts =
                    IntStream.range(0, 2000).mapToObj(at -> "É😡\0" + at).toList();
            List<Object> found = texts.parallelStream()
                    .map(text -> model.score(Map.of("s", text)).get("small"))
                    .toList();
            assertEquals(texts.stream().map(text -> text.replace('É', 'é')).toList(), found);
        }
    }

    @Test
    void hasALabelWithAnEmoji() throws IOException {
        try (Scorer model = load("moods")) {
            assertEquals("😡", model.score(Map.of("plan", "plus", "months", 1)).label());
            assertEquals(
                    "🙂", model.score(Map.of("plan", "basic", "months", 40)).label());
        }
    }

    @Test
    void givesNoValueOfARowThatHasNone() throws IOException {
        try (Scorer model = load("whole-numbers")) {
            Answer answer = model.score(Map.of("n", Integer.MAX_VALUE, "amount", 1, "flag", true));
            assertFalse(answer.isScored());
            assertFails("overflow", () -> answer.get("next"));
            assertFails("overflow", answer::label);
        }
    }

    @Test
    void aMisspeltKeyIsAnErrorInABatchAsItIsAlone() throws IOException {
        try (Scorer model = load("null-and-nan")) {
            assertFails("no key \"x\", but [xx]", () -> model.score(Map.of("xx", 1)));
            assertFails("no key \"x\", but [xx]", () -> model.score(List.of(Map.of("x", 1), Map.of("xx", 1))));
        }
    }

    @Test
    void findsAFieldOfAStructInAnyCase() throws IOException {
        try (Scorer model = load("struct")) {
            assertEquals(31, model.score(Map.of("Who", Map.of("AGE", 30))).get("next"));
            assertEquals(0, model.score(Collections.singletonMap("who", null)).get("next"));
        }
    }

    @Test
    void givesTensorFlowsAnswersToFeatures() throws IOException {
        Path folder = Vectors.ROOT.resolve("fixtures/tensorflow/columns-wide");
        try (Scorer model = load("features")) {
            List<Answer> answers = model.score(jsonLines(folder.resolve("input.jsonl")));
            List<Map<String, Object>> expected = jsonLines(folder.resolve("expected.jsonl"));
            for (int at = 0; at < expected.size(); at++) {
                assertEquals(
                        (Double) ((List<?>) expected.get(at).get("y")).get(0),
                        answers.get(at).get("y", float[].class)[0],
                        1e-5);
            }
        }
    }

    private static List<Map<String, Object>> jsonLines(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .map(line -> new Gson().fromJson(line, new TypeToken<Map<String, Object>>() {}))
                .toList();
    }

    @Test
    void refusesAFileThatItCouldMisread() throws IOException {
        assertFails("needs ONNX Runtime 1.200", () -> load("later-runtime"));
        assertFails("version 2 of pipeport's contract", () -> load("later-contract"));
        assertFails("as an ONNX file", () -> Scorer.of("<PMML/>".getBytes(StandardCharsets.UTF_8), Options.DEFAULTS));
    }

    @Test
    void holdsAJobsZoneToTheFiles() throws IOException {
        try (Scorer own = load("instants");
                Scorer earlier = Scorer.load(Vectors.ROOT.resolve("fixtures/contract/f2ac60e-hour.onnx"))) {
            assertEquals(Optional.empty(), own.checkZone(ZoneId.of("US/Eastern")));
            assertTrue(own.checkZone(ZoneId.of("Asia/Tokyo"))
                    .orElseThrow()
                    .contains("keeps to its own, America/New_York"));
            assertEquals(Optional.empty(), earlier.checkZone(ZoneId.of("Etc/UTC")));
            assertFails("--time-zone Asia/Tokyo", () -> earlier.checkZone(ZoneId.of("Asia/Tokyo")));
        }
    }

    @Test
    void theReadmesServiceRuns() throws Exception {
        String sample = Files.readString(Vectors.ROOT.resolve("README.md"))
                .split("```java\n")[1]
                .split("```")[0];
        assertTrue(sample.lines().count() < 10);
        Path source = Files.writeString(
                Vectors.MODELS.resolve("Service.java"),
                "import java.nio.file.*; import java.util.*; import pipeport.*;\n"
                        + "class Service { public static void main(String[] args) throws Exception {\n" + sample
                        + "}}");
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java,
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.getFileName().toString())
                .directory(Vectors.MODELS.toFile())
                .redirectErrorStream(true)
                .start();
        String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertTrue(printed.matches("(?s).*left \\[0\\.\\d+, 0\\.\\d+]\\s*"), printed);
    }
}
