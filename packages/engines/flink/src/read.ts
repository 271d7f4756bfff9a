import { InputError } from "@pipeport/errors";
import { type Folder, isJsonObject, JsonRecord, parseJson } from "@pipeport/files";
import type { Reason, Transformer } from "@pipeport/pipeline-model";
import {
  type AnyStageClass,
  instanceOf,
  PipelineModel,
  RefusedStage,
  type Stage,
} from "@pipeport/pipeline-model";
import { upTo } from "@pipeport/plan";
import { ModelData } from "./model-data.js";
import { FLINK, FLINK_VERSION } from "./rules.js";
import { FLINK_STAGES } from "./stages/index.js";

const PACKAGE = "org.apache.flink.ml.";

const ONLINE: Reason = {
  cause: "takes its model from a stream while it runs, so its save holds none",
  remedy: "Give one version of its model data to the model that is not online, and save that.",
};
const NOT_BY_ROW: Reason = {
  cause: "gives no answer that follows from a row alone",
  remedy: "Save the pipeline without that stage.",
};
const BRANCHING: Reason = {
  cause: "is a graph in which tables meet, a stage is fitted, or model data is passed along",
  remedy: "Save the fitted stages that lead to the output as a PipelineModel.",
};
const REFUSED = new Map([
  ["OnlineKMeansModel", ONLINE],
  ["OnlineLogisticRegressionModel", ONLINE],
  ["OnlineStandardScalerModel", ONLINE],
  ["AgglomerativeClustering", NOT_BY_ROW],
  ["ANOVATest", NOT_BY_ROW],
  ["BinaryClassificationEvaluator", NOT_BY_ROW],
  ["ChiSqTest", NOT_BY_ROW],
  ["FValueTest", NOT_BY_ROW],
  ["RandomSplitter", NOT_BY_ROW],
  ["Swing", NOT_BY_ROW],
]);

/** Stages have no uid in Flink ML, so each is named for its class and its `place` in the save. */
export function readFlinkModel(
  folder: Folder,
  own: readonly AnyStageClass[],
  place: readonly number[] = [],
): Transformer {
  const metadata = readMetadata(folder);
  const className = metadata.string("className");
  const simpleName = className.replace(/.*[.$]/, "");
  const name = className.startsWith(PACKAGE) ? simpleName : className;
  const uid = [simpleName, ...place].join("_");
  const restored = (stage: Stage): Stage =>
    stage.restore({ params: metadata.record("paramMap").json }, { version: FLINK_VERSION });
  const pipelineOf = (numbers: readonly number[], count: number): Transformer => {
    const stages = numbers.map((number) => {
      const padded = String(number).padStart(String(count).length, "0");
      return readFlinkModel(folder.folder("stages").folder(padded), own, [...place, number]);
    });
    return new PipelineModel(FLINK, uid, stages);
  };

  const known = FLINK_STAGES.find(({ definition }) => definition.name === name);
  if (known)
    return restored(instanceOf(known, uid, known.definition.read?.(new ModelData(folder))));
  // A plugin's `load` reads Spark's files, so only a stage with nothing fitted can be one's own.
  const plugin = own.find(({ definition }) => [className, simpleName].includes(definition.name));
  if (plugin && !("load" in plugin.definition)) {
    return restored(instanceOf(plugin, uid, undefined));
  }
  if (name === "PipelineModel") {
    const count = metadata.number("numStages");
    if (count > 0 && count > folder.folder("stages").list().length) {
      throw new InputError(`${folder.pathOf("stages")} lacks some of its ${count} stages.`);
    }
    return pipelineOf(upTo(count), count);
  }
  if (name === "GraphModel") {
    const graph = metadata.record("graphData");
    const [chain, ids] = [chainOf(graph), graph.records("nodes").map(idOf)];
    if (!chain) return new RefusedStage(FLINK, uid, simpleName, BRANCHING);
    return pipelineOf(chain, Math.max(...ids) + 1);
  }
  if (isEstimator(name)) {
    throw new InputError(`${folder.path} holds an unfitted ${name}. Save what its fit() gives.`);
  }
  return new RefusedStage(FLINK, uid, name, REFUSED.get(name));
}

function readMetadata(folder: Folder): JsonRecord {
  const path = folder.pathOf("metadata");
  const json = parseJson(folder.readText("metadata").replace(/^#.*$/gm, ""), path);
  if (!isJsonObject(json) || typeof json.className !== "string") {
    throw new InputError(`${path} names no className, so Flink ML did not write it.`);
  }
  return new JsonRecord(json, path);
}

function isEstimator(name: string): boolean {
  const models = FLINK_STAGES.map(({ definition }) => definition.name);
  return ["PipelineModel", "GraphModel", ...models, ...REFUSED.keys()].includes(`${name}Model`);
}

function idOf(node: JsonRecord): number {
  return node.number("nodeId");
}

/** The nodes from a graph's one input to its one output, if they stand in a line. */
function chainOf(graph: JsonRecord): number[] | undefined {
  const [inputs, outputs] = [graph.numbers("modelInputIds"), graph.numbers("outputIds")];
  if (inputs.length !== 1 || outputs.length !== 1) return undefined;
  const nodes = graph.records("nodes");
  const chain: number[] = [];
  for (let [table] = outputs; table !== inputs[0]; ) {
    const node = nodes.find((each) => each.numbers("outputIds")[0] === table);
    if (!node || chain.includes(idOf(node))) return undefined;
    const sources = node.numbers("algoOpInputIds");
    const isPlain = node.string("stageType") === "ALGO_OPERATOR" && !node.has("inputModelDataIds");
    if (!isPlain || sources.length !== 1) return undefined;
    chain.unshift(idOf(node));
    [table] = sources;
  }
  return chain;
}
