import { definedNames } from "@pipeport/onnx-tools";
import type { Scorer } from "@pipeport/plan";
import { Table } from "@pipeport/table";
import { categoriesOfInput } from "./categories.js";
import { regrouped } from "./mini-batcher.js";
import { type OnnxFile, outputNames } from "./onnx-file.js";
import { conformed, OnnxModel, type OnnxParams } from "./onnx-model.js";
import { loadOnnxRuntime } from "./onnx-runtime.js";
import { inputSchema, portsFed } from "./ports.js";
import { withDerived } from "./post-process.js";

/** `select` may name columns of the params, and any value of the graph. */
export async function onnxScorer(
  file: OnnxFile,
  params: OnnxParams = {},
  select: readonly string[] = [],
): Promise<Scorer> {
  const model = new OnnxModel({
    ...params,
    fetchDict: fetchDictFor(outputNames(file), params, select),
    miniBatcher: params.miniBatcher ?? { kind: "dynamic" },
  }).useFile(file);
  const { runner, batchSize, derivations } = await model.prepare();
  const { ports } = runner.inputs;
  const shown = (fetched: Table): Table => {
    const all = withDerived(fetched, derivations);
    return select.length > 0 ? all.select([...new Set(select)]) : all;
  };

  return {
    onnxRuntime: (await loadOnnxRuntime()).env.versions.common,
    timeZone: file.contract?.timeZone,
    inputs: inputSchema(portsFed(ports, () => false)),
    inputsFor: (sampled, has = () => false) => inputSchema(portsFed(ports, has), sampled),
    get outputs() {
      return shown(Table.fromRows([], runner.schema)).schema;
    },
    categories: (column) =>
      ports
        .filter(({ columns }) => columns.length === 1 && columns[0] === column)
        .flatMap(({ name }) => categoriesOfInput(file.model, name))
        .filter((text) => text !== file.contract?.tensors?.nullString),
    warnings: () => runner.warnings,
    gather: (tables) => regrouped(tables, model.miniBatcher, batchSize),
    score: async (table) => shown(await runner.run(conformed(table, runner), batchSize)),
    async trace(table, columns) {
      const made = new Set(definedNames(file.model.graph));
      const names = columns.filter((name) => made.has(name));
      if (names.length === 0) return {};
      const { feedDict } = params;
      return (await (await onnxScorer(file, { feedDict }, names)).score(table)).row(0);
    },
  };
}

/** What is selected, or read by a softmax or argmax, is fetched under its own name. */
export function fetchDictFor(
  outputs: readonly string[],
  { fetchDict = {}, softMaxDict = {}, argMaxDict = {} }: OnnxParams,
  select: readonly string[],
): Record<string, string> {
  const derivations = [...Object.entries(softMaxDict), ...Object.entries(argMaxDict)];
  const isChosen = select.length > 0 || Object.keys(fetchDict).length > 0;
  const own = [...(isChosen ? select : outputs), ...derivations.map(([from]) => from)]
    .filter((name) => !Object.hasOwn(fetchDict, name))
    .filter((name) => !derivations.some(([, derived]) => derived === name));
  return { ...fetchDict, ...Object.fromEntries(own.map((name) => [name, name])) };
}
