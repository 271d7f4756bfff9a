import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jpmml.evaluator.Evaluator;
import org.jpmml.evaluator.EvaluatorUtil;
import org.jpmml.evaluator.LoadingModelEvaluatorBuilder;

/** Scores a CSV file's rows in a warm loop: java -cp JARS JpmmlScore.java PMML CSV RUNS */
public class JpmmlScore {
    private static final long RUN_NANOSECONDS = 1_000_000_000L;

    public static void main(String[] words) throws Exception {
        Evaluator evaluator = new LoadingModelEvaluatorBuilder().load(new File(words[0])).build();
        List<Map<String, Object>> rows = read(Path.of(words[1]));
        List<Object> predictions = new ArrayList<>();
        for (Map<String, Object> row : rows) {
            predictions.add(EvaluatorUtil.decode(evaluator.evaluate(row).get("prediction")));
        }
        double best = 0;
        for (int run = 0; run < Integer.parseInt(words[2]); run++) {
            long start = System.nanoTime();
            int count = 0;
            while (System.nanoTime() - start < RUN_NANOSECONDS) {
                evaluator.evaluate(rows.get(count++ % rows.size()));
            }
            best = Math.max(best, count * 1e9 / (System.nanoTime() - start));
        }
        System.out.println("{\"rate\": " + best + ", \"predictions\": " + predictions + "}");
    }

    /** No cell of these files is quoted. Numbers are parsed here, outside the clock. */
    private static List<Map<String, Object>> read(Path path) throws Exception {
        List<String> lines = Files.readAllLines(path);
        String[] names = lines.get(0).split(",");
        List<Map<String, Object>> rows = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            String[] cells = line.split(",");
            Map<String, Object> row = new HashMap<>();
            for (int at = 0; at < names.length; at++) {
                boolean isNumber = cells[at].matches("-?\\d[\\d.e-]*");
                row.put(names[at], isNumber ? Double.valueOf(cells[at]) : cells[at]);
            }
            rows.add(row);
        }
        return rows;
    }
}
