package pipeport;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static pipeport.ScorerTest.assertFails;

import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Anyone's ONNX files. */
class ForeignFilesTest {
    private static final Options TOGETHER = Options.DEFAULTS.withIndependentRows(true);

    private static Stream<?> flat(Object value) {
        List<?> items = value instanceof Map<?, ?> map ? List.copyOf(map.values()) : Values.listOf(value);
        return items == null ? Stream.of(value) : items.stream().flatMap(ForeignFilesTest::flat);
    }

    private static Map<String, Object> lastOf(Path file) throws IOException {
        List<Map<String, Object>> all =
                new Gson().fromJson(Files.readString(file), new TypeToken<List<Map<String, Object>>>() {});
        return all.get(all.size() - 1);
    }

    private static List<Answer> scored(String name, Options options, Object... xs) throws IOException {
        try (Scorer model = Scorer.load(Vectors.MODELS.resolve(name + ".onnx"), options)) {
            return model.score(Stream.of(xs).map(x -> Map.of("x", x)).toList());
        }
    }

    @Test
    void runsRowsAloneUnlessToldThatTheyStayApart() throws IOException {
        for (boolean isTold : new boolean[] {false, true}) {
            Answer second = scored("mixer", Options.DEFAULTS.withIndependentRows(isTold), 1, 5)
                    .get(1);
            assertArrayEquals(new float[] {isTold ? 4 : 0}, second.get("y", float[].class));
        }
    }

    @Test
    void fillsAFixedBatchAndMarksWhatDoesNotFit() throws IOException {
        List<Answer> answers = scored(
                "fixed",
                TOGETHER,
                List.of(1, 2),
                new int[] {3, 4},
                List.of(1),
                List.of(1e39, 0),
                new byte[] {-1, 0},
                List.of("5", 6));
        assertEquals(
                "[{y=[-1.0, -2.0]}, {y=[-3.0, -4.0]}, INVALID: \"x\" holds [1], which is no float[2], "
                        + "INVALID: \"x\" holds [1.0E39, 0], which is no float[2], {y=[-255.0, -0.0]}, {y=[-5.0, -6.0]}]",
                answers.toString());
    }

    @Test
    void aNullGetsNoLabelThoughTheGraphShowsNoScores() throws IOException {
        List<Answer> answers = scored("picker", TOGETHER, List.of(1, 2), Arrays.asList(1, null));
        assertEquals(
                List.of(Status.SCORED, Status.INVALID),
                answers.stream().map(Answer::status).toList());
    }

    @Test
    void namesTheOutputsWhenAFetchIsNone() {
        assertFails("Its outputs are [y]", () -> scored("fixed", Options.DEFAULTS.withFetches(List.of("z"))));
    }

    /** Each case has feeds, and the answers of Python's ONNX Runtime. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "onnxmltools-lightgbm",
                "skl2onnx-columns-zipmap",
                "skl2onnx-text",
                "tf2onnx-convnet",
                "torch-transformer",
                "trap-external-data"
            })
    void givesTheRuntimesAnswers(String name) throws IOException {
        Path folder = Vectors.ROOT.resolve("fixtures/onnx/" + name);
        List<Map<String, Object>> rows =
                Stream.<Map<String, Object>>generate(HashMap::new).limit(5).toList();
        lastOf(folder.resolve("feeds.json")).forEach((input, feed) -> {
            List<?> items = (List<?>) ((Map<?, ?>) feed).get("data");
            int size = items.size() / rows.size();
            for (int at = 0; at < rows.size(); at++) {
                rows.get(at).put(input, items.subList(at * size, (at + 1) * size));
            }
        });
        try (Scorer model = Scorer.load(folder.resolve("model.onnx"))) {
            List<Answer> answers = model.score(rows);
            for (Column output : model.outputs()) {
                List<?> expected = flat(lastOf(folder.resolve("answers.json")).get(output.name()))
                        .toList();
                List<?> found = flat(answers.stream()
                                .map(answer -> answer.get(output.name(), output.valueClass()))
                                .toList())
                        .toList();
                assertEquals(expected.size(), found.size());
                for (int at = 0; at < found.size(); at++) {
                    if (expected.get(at) instanceof Double number) {
                        assertEquals(number, ((Number) found.get(at)).doubleValue(), 1e-4);
                    } else {
                        assertEquals(expected.get(at), found.get(at));
                    }
                }
            }
        }
    }
}
