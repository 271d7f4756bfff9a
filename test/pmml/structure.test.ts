import { writeFileSync } from "node:fs";
import { RefusalError } from "pipeport";
import { expect, test } from "vitest";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { validatePmml } from "../../packages/engines/pmml/src/validate.js";
import { scratch, succeed } from "../support/pipeport.js";
import { expectScores, variant } from "../support/pmml.js";

const faultsOf = (...changes) => validatePmml(variant("tree-none", ...changes)).faults;
const version = (number: string) => ['version="4.4"', `version="${number}"`];

test.each([
  ["Node with weight", ['id="ll"', '$& weight="2"']],
  ["MiningField with x-trim", ["<MiningField", '$& x-trim="true"']],
  ["Regression", ["</Node>", "<Regression/>$&"]],
  ["Surprise in MiningSchema", ["</MiningSchema>", "<Surprise/>$&"]],
])("%s is refused, and never passed over", (name, change) => {
  expect(() => readPmml(variant("tree-none", change))).toThrow(RefusalError);
  expect(() => readPmml(variant("tree-none", change))).toThrow(name);
});

test("an output that cannot be computed blocks only those who select it", () => {
  const model = readPmml(variant("tree-none", ['feature="entityId"', 'feature="standardError"']));
  const names = model.plan().outputs.map(({ name }) => name);
  expect(names).toEqual(["kind", "p_a", "p_b", "p_c", "p", "shown", "sure"]);
  expect(model.parts.warnings).toEqual([expect.stringMatching(/"node".*standardError/)]);
  expect(() => model.plan(["node"])).toThrow(RefusalError);
});

test("validate checks the order of elements, an Extension's too", () => {
  expect(faultsOf([/(<MiningSchema>.*<\/MiningSchema>)(<Output>.*<\/Output>)/, "$2$1"])).toEqual([
    "TreeModel has MiningSchema after Output, and it belongs before",
  ]);
  expect(faultsOf(["</MiningSchema>", "<Extension/>$&"])).toEqual([
    "MiningSchema has Extension after MiningField, and it belongs before",
  ]);
  expect(faultsOf(["<Header/>", ""])).toEqual(["PMML has no Header"]);
});

test("validate asks for what the declared version requires", () => {
  const untyped = ['feature="entityId" dataType="string"', 'feature="entityId"'];
  expect(faultsOf(untyped)).toEqual(['OutputField "node" lacks the attribute dataType']);
  expect(faultsOf(untyped, version("4.2"))).toEqual([]);
  expect(faultsOf(version("4.0"))).toEqual(["Header lacks the attribute copyright"]);
  expect(faultsOf(['name="node"', '$& isFinalResult="false"'], version("4.2"))).toEqual([
    'OutputField "node" has the attribute isFinalResult, which PMML 4.2 does not have',
  ]);
});

test("a file that bends the standard is read, with a warning", () => {
  const { warnings } = readPmml(variant("tree-none", ["<Header/>", ""])).parts;
  expect(warnings).toEqual([expect.stringContaining("PMML has no Header")]);
});

test("validate says when a file with no fault cannot be scored", () => {
  const path = scratch()("model.pmml");
  writeFileSync(path, variant("tree-none", [/TreeModel/g, "TimeSeriesModel"]));
  expect(succeed("validate", path)).toContain("cannot score it: it uses TimeSeriesModel.");
});

test("an empty mapMissingTo of a normalization is 0, with a warning", async () => {
  const field = `<OutputField name="out" dataType="double" feature="transformedValue">
    <NormDiscrete field="size" value="small" mapMissingTo=""/></OutputField>`;
  const text = variant("functions", ["</Output>", `${field}$&`]);
  expect(readPmml(text).parts.warnings).toEqual([expect.stringContaining("empty mapMissingTo")]);
  await expectScores(text, [{ size: "small" }, {}], [{ out: 1 }, { out: 0 }]);
});
