// Holds onnx-tools to the operator tests that ONNX's own wheel ships. After `npm run setup`:
//   pip install onnx==1.22.0 && npm run test:onnx -- [PYTHON]
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  checkSteps,
  recordBaseline,
  toleranceFor,
} from "../../packages/convert/dist/optimize/check.js";
import { loadOnnxRuntime } from "../../packages/onnx-scorer/dist/index.js";
import { readTensor } from "../../packages/onnx-tools/dist/format/tensors.js";
import { Message } from "../../packages/onnx-tools/dist/format/wire.js";
import * as tools from "../../packages/onnx-tools/dist/index.js";
import { Inference, Scope } from "../../packages/onnx-tools/dist/inference/infer.js";
import { contradicts } from "../../packages/onnx-tools/dist/inference/types.js";

/** @typedef {import("../../packages/onnx-tools/dist/index.js").Model} Model */
/** @typedef {import("../../packages/onnx-tools/dist/index.js").Tensor} Tensor */

const LOCATE =
  "import importlib.util as u; print(u.find_spec('onnx').submodule_search_locations[0])";
const wheel = execFileSync(process.argv[2] ?? "python3", ["-c", LOCATE], { encoding: "utf8" });
const root = join(wheel.trim(), "backend/test/data/node");
const engine = await loadOnnxRuntime();

/** @type {Map<string, { passed: number, tried: number }>} */
const counts = new Map();
/** How many of the tests of a claim a pass changed at all. @type {Map<string, number>} */
const changed = new Map();

/** @param {string} claim @param {string} test @param {() => unknown} findFault */
async function count(claim, test, findFault) {
  const fault = await Promise.resolve().then(findFault).catch(String);
  const { passed, tried } = counts.get(claim) ?? { passed: 0, tried: 0 };
  counts.set(claim, { passed: passed + (fault ? 0 : 1), tried: tried + 1 });
  if (fault) console.error(`${test}: ${claim}: ${fault}`);
}

/** @param {string} folder @param {Model} model @returns {Map<string, Tensor> | undefined} */
function feedOf(folder, { graph: { inputs } }) {
  if (inputs.some(({ type }) => type?.kind !== "tensor")) return undefined;
  const read = (/** @type {number} */ at) =>
    readTensor(
      new Message(readFileSync(join(folder, `test_data_set_0/input_${at}.pb`))),
      (fault) => {
        throw new Error(`${folder}: input ${at} ${fault}`);
      },
    );
  return new Map(inputs.map(({ name }, at) => [name, read(at)]));
}

/** With its inputs as weights, a test is one of folding and of inference from values. */
function withWeights(/** @type {Model} */ model, /** @type {Map<string, Tensor>} */ feed) {
  const initializers = new Map([...model.graph.initializers, ...feed]);
  const graph = { ...model.graph, inputs: [], initializers };
  return { ...model, irVersion: Math.max(model.irVersion, 4), graph };
}

/** @param {Model} model @returns {string | undefined} */
function wrongInference(model) {
  const scope = new Inference(model, "prove").graph(model.graph, new Scope(model.opsets));
  return model.graph.outputs.find(({ name, type }) => contradicts(type, scope.get(name)?.type))
    ?.name;
}

/**
 * @param {string} claim @param {string} test
 * @param {Model} model @param {Map<string, Tensor>} feed
 */
async function optimized(claim, test, model, feed, exact = false) {
  const baseline = await recordBaseline(engine, model, [feed]).catch(() => undefined);
  if (!baseline) return;
  await count(claim, test, async () => {
    const { steps } = tools.runPasses(model, { exact, maxGrowth: 2 ** 24 });
    await checkSteps(engine, model, steps, baseline, exact ? 0 : toleranceFor(model));
    if (steps.length > 0) changed.set(claim, (changed.get(claim) ?? 0) + 1);
  });
}

for (const test of readdirSync(root).sort()) {
  const path = join(root, test, "model.onnx");
  const file = readFileSync(path);
  const model = tools.readModel(file, path);
  await count("no fault from validate", test, () => tools.validateFile(file, path).faults[0]);
  await count(
    "the same bytes when written again",
    test,
    () => !file.equals(tools.writeModel(model)),
  );
  await count(
    "valid once optimized",
    test,
    () => tools.validateModel(tools.runPasses(model).model).faults[0],
  );
  const feed = feedOf(join(root, test), model);
  if (!feed) continue;
  const constant = withWeights(model, feed);
  await count("inferred shapes fit the outputs", test, () => wrongInference(constant));
  await optimized("the same outputs once optimized", test, model, feed);
  await optimized(
    "the same bits with inputs as weights, and --exact",
    test,
    constant,
    new Map(),
    true,
  );
  await optimized("the same outputs with inputs as weights", test, constant, new Map());
}

for (const [claim, { passed, tried }] of counts) {
  const note = changed.has(claim) ? ` (${changed.get(claim)} changed by a pass)` : "";
  console.log(`${passed} of ${tried}: ${claim}${note}`);
}
const isGreen =
  counts.size > 0 && [...counts.values()].every(({ passed, tried }) => passed === tried);
process.exitCode = isGreen ? 0 : 1;
