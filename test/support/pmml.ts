import { readFileSync } from "node:fs";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { expectInEveryForm } from "./forms.js";
import { fixture } from "./pipeport.js";

/** The text of a model in `fixtures/pmml`, with some replacements, each of which must apply. */
export function variant(name: string, ...changes: [string | RegExp, string][]) {
  return changes.reduce(
    (text, [from, to]) => {
      const changed = text.replace(from, to);
      if (changed === text) throw new Error(`${name} has no ${from}`);
      return changed;
    },
    readFileSync(fixture("pmml", `${name}.pmml`), "utf8"),
  );
}

/** The file gives these answers for their columns, as it is and as ONNX. */
export function expectScores(text: string, rows, expected, forms = ["pipeline", "onnx"]) {
  const columns = new Set(expected.flatMap(Object.keys));
  const plan = readPmml(text).plan([...columns].filter((name) => name !== "$status"));
  const whole = rows.map((row) => ({ x: null, z: null, n: null, size: null, ...row }));
  return expectInEveryForm({ compile: () => ({ plan }) }, {}, whole, expected, forms);
}
