// One row through the scorers of Python and Java, against ONNX Runtime alone on the same file.
import { delimiter } from "node:path";
import { rounded } from "./figures.js";
import { inBench, pipeport, run, scratch, withWheel } from "./processes.js";

/** @typedef {{ seconds: number, predictions: number[] }} Timing Of one row, in CPU time. */

function javaClassPath() {
  const [module, jars] = [inBench("../integrations/jvm/scorer"), scratch("jars")];
  const goals = ["compile", "dependency:copy-dependencies", "-DincludeScope=runtime"];
  run("mvn", ["-B", "-q", "-f", module, ...goals, `-DoutputDirectory=${jars}`]);
  return [`${module}/target/classes`, `${jars}/*`].join(delimiter);
}

/** @param {import("./case.js").Case[]} cases */
export function* service(cases) {
  const [env, classPath] = [
    withWheel(inBench("../integrations/python/requirements-test.txt")),
    javaClassPath(),
  ];
  for (const each of cases) {
    const [onnx, pmml] = [each.path("row.onnx"), each.path("row.pmml")];
    pipeport("convert", ...each.model, "-o", onnx, "-o", pmml);
    const rows = `${each.folder}/input.jsonl`;
    const python = run(
      "python",
      ["-B", inBench("jobs/one_row.py"), rows, onnx, pmml],
      env,
    ).printed();
    const java = run("java", ["-cp", classPath, inBench("jobs/OneRow.java"), rows, onnx]).printed();

    /** @param {string} way @param {Timing} ours @param {Timing} bare @param {number} most */
    const figure = (way, ours, bare, most) => {
      if ([ours, bare].some(({ predictions }) => each.misses(predictions) > 0))
        throw new Error(`${way} does not give Spark's answers to ${each.name}.`);
      const detail = `${rounded(ours.seconds * 1e6)}, ${rounded(bare.seconds * 1e6)} µs`;
      const measure = `Cost of ${way}, over a bare call`;
      return {
        measure,
        subject: each.name,
        value: ours.seconds / bare.seconds,
        detail,
        target: { most },
      };
    };
    yield figure("`predict_row`", python[1], python[0], 1.5);
    yield figure("`predict_row` on PMML", python[2], python[0], 5);
    yield figure("the Java scorer", java[1], java[0], 1.5);
  }
}
