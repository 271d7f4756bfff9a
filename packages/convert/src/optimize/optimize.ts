import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, quote } from "@pipeport/errors";
import { parseJson, readBytes, readText } from "@pipeport/files";
import { loadOnnxRuntime } from "@pipeport/onnx-scorer";
import {
  allTensors,
  type ClassLabels,
  type InputShapes,
  type Model,
  readModel,
  requiredInputs,
  runPasses,
  type Saved,
  type Summary,
  saveModel,
  sliceModel,
  sortGraph,
  stripZipMap,
  summarize,
  type ValueInfo,
  withInputShapes,
  withWeights,
} from "@pipeport/onnx-tools";
import { type Baseline, checkSteps, recordBaseline, toleranceFor } from "./check.js";
import { parseFeeds } from "./feeds.js";
import { elementOfAnswer } from "./run.js";

export interface OptimizeOptions {
  /** Cuts the graph to these values, which become its outputs. */
  readonly select?: readonly string[];
  /** New shapes for some inputs. A size is a number, or a name for one that varies. */
  readonly inputShapes?: InputShapes;
  /** Makes each output of a ZipMap the tensor that went into it. */
  readonly stripZipMap?: boolean;
  /** Makes constants of the inputs that have an initializer, so that they can be folded. */
  readonly freezeDefaults?: boolean;
  /** Leaves out every change that could alter a bit of an answer. */
  readonly exact?: boolean;
  /** The names of passes to leave out. */
  readonly skip?: readonly string[];
  /** How many bytes folding may add. The default is a quarter of the model's size, up to 1 MiB. */
  readonly maxGrowth?: number;
  /** Whether to run the model before and after. The default is true. */
  readonly check?: boolean;
  /** A JSON file of inputs to check on, in place of seeded ones. */
  readonly feeds?: string;
  /** How far a float may move, relative to the larger of 1 and its value. */
  readonly tolerance?: number;
  /** Whether the weights go to `<output>.data`. The default is as the input has them. */
  readonly externalData?: boolean;
}

export interface OptimizeReport {
  readonly before: Summary & { readonly bytes: number };
  readonly after: Summary & Saved;
  /** The passes that changed something, with how many nodes each took away. */
  readonly passes: Readonly<Record<string, number>>;
  /** Absent where the models were not run. */
  readonly check?: {
    readonly runs: number;
    readonly tolerance: number;
    readonly largestDifference: number;
  };
  /** The class of each column, for each output that a ZipMap was taken off. */
  readonly labels: Readonly<Record<string, ClassLabels>>;
  readonly warnings: readonly string[];
}

/** Writes a smaller graph with the same answers, or throws and writes nothing. */
export async function optimizeOnnx(
  input: string,
  output: string,
  options: OptimizeOptions = {},
): Promise<OptimizeReport> {
  const bare = readModel(readBytes(input), input);
  const weightFiles = weightFilesOf(bare, input);
  const read = withWeights(bare, input);
  const before = {
    ...summarize(read),
    bytes: [input, ...weightFiles].reduce((sum, path) => sum + statSync(path).size, 0),
  };
  if (
    [output, `${output}.data`].some((path) =>
      [resolve(input), ...weightFiles].includes(resolve(path)),
    )
  ) {
    throw new InputError(
      `Writing ${output} would overwrite the model itself. Write to another file.`,
    );
  }
  const { model: asked, labels } = withInterface(read, options);
  const feeds =
    options.feeds === undefined
      ? undefined
      : parseFeeds(parseJson(readText(options.feeds), options.feeds), asked, options.feeds);
  const runtime = options.check === false ? undefined : await loadOnnxRuntime();
  const baseline = runtime
    ? await recordBaseline(runtime, asked, feeds)
    : { trials: [], warnings: [] };
  const original = options.select?.length ? withObservedTypes(asked, baseline) : asked;

  const { model, steps } = runPasses(original, options);
  const tolerance = options.tolerance ?? (options.exact ? 0 : toleranceFor(original));
  const largestDifference = await checkSteps(runtime, original, steps, baseline, tolerance);
  const saved = saveModel(model, output, {
    externalData: options.externalData ?? weightFiles.length > 0,
  });

  const counts = [original, ...steps.map((step) => step.model)].map(
    (each) => summarize(each).nodes,
  );
  const passes: Record<string, number> = {};
  for (const [at, { pass }] of steps.entries())
    passes[pass] = (passes[pass] ?? 0) + counts[at] - counts[at + 1];
  const runs = baseline.trials.length;
  return {
    before,
    after: { ...summarize(model), ...saved },
    passes,
    check: runs > 0 ? { runs, tolerance, largestDifference } : undefined,
    labels: Object.fromEntries(labels),
    warnings: [...baseline.warnings, ...interfaceWarnings(model)],
  };
}

function weightFilesOf(model: Model, path: string): string[] {
  const locations = allTensors(model).flatMap(({ value }) => value.external?.get("location") ?? []);
  return [...new Set(locations.map((location) => resolve(dirname(path), location)))];
}

function withInterface(read: Model, options: OptimizeOptions): ReturnType<typeof stripZipMap> {
  const { select = [], inputShapes = {}, freezeDefaults } = options;
  const graph = sortGraph(read.graph);
  // Before IR version 4, such an input is a constant as it is, and must stay in the list.
  const inputs = freezeDefaults && read.irVersion >= 4 ? requiredInputs(graph) : graph.inputs;
  const shaped = withInputShapes({ ...read, graph: { ...graph, inputs } }, inputShapes);
  const model = select.length > 0 ? sliceModel(shaped, select) : shaped;
  return options.stripZipMap ? stripZipMap(model) : { model, labels: new Map() };
}

const lacksRank = ({ type }: ValueInfo): boolean =>
  !type || (type.kind === "tensor" && !type.shape);

/** An output needs a type and a rank. Where inference finds none, a run shows them. */
function withObservedTypes(model: Model, { trials }: Baseline): Model {
  const outputs = model.graph.outputs.map((output): ValueInfo => {
    const answer = trials[0]?.answers[output.name];
    const element = answer && lacksRank(output) ? elementOfAnswer(answer) : undefined;
    return element
      ? { ...output, type: { kind: "tensor", element, shape: answer.dims.map(() => undefined) } }
      : output;
  });
  return { ...model, graph: { ...model.graph, outputs } };
}

function interfaceWarnings({ graph, irVersion }: Model): string[] {
  const defaults = irVersion >= 4 ? graph.inputs.length - requiredInputs(graph).length : 0;
  return [
    ...graph.outputs
      .filter(lacksRank)
      .map(
        ({ name }) =>
          `The rank of the output ${quote(name)} is not known, which onnx.checker counts as a fault.`,
      ),
    ...(defaults > 0
      ? [
          `${defaults} of the weights are inputs too, so they were not folded. --freeze-defaults makes them constants.`,
        ]
      : []),
  ];
}
