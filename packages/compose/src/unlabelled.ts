/** A network picks a label even from scores that are NaN. Where a missing feature made them so, the row is invalid. */
import { ROW_CAUSE, ROW_STATUS, STATUS_CODES } from "@pipeport/contract";
import {
  ELEMENT_TYPES,
  GraphBuilder,
  type Model,
  renameValues,
  type ValueInfo,
} from "@pipeport/onnx-tools";

const VERDICTS = [ROW_STATUS, ROW_CAUSE];

export interface Unlabelled {
  /** Values of the composed graph, each with the rows as its first axis. */
  readonly features: readonly string[];
  readonly scores: readonly string[];
  /** The number that the cause has in the file. */
  readonly cause: number;
}

/** The pipeline, with its verdicts under other names, and a graph that gives the final ones. */
export function withLabelsChecked(
  pipeline: Model,
  { features, scores, cause }: Unlabelled,
): [Model, Model] {
  const earlier = new Map(VERDICTS.map((name) => [name, `pipeline/${name}`]));
  const hasVerdict = pipeline.graph.outputs.some(({ name }) => name === ROW_STATUS);
  const graph = new GraphBuilder();
  const anyNaN = (values: readonly string[]): string => {
    const rows = values.map((value) =>
      graph.op("Flatten", [graph.op("Cast", [value], { to: ELEMENT_TYPES.float })]),
    );
    const flags = graph.op("IsNaN", [graph.op("Concat", rows, { axis: 1 })]);
    const ones = graph.op("Cast", [flags], { to: ELEMENT_TYPES.float });
    const count = graph.op("ReduceSum", [ones, graph.constant("int64", [1])], { keepdims: 0 });
    return graph.op("Cast", [count], { to: ELEMENT_TYPES.bool });
  };
  const isUnlabelled = graph.op("And", [anyNaN(features), anyNaN(scores)]);
  const zero = graph.constant("int64", 0);
  const finals = [...earlier.values()].map((before, at) => {
    const code = graph.constant("int64", [STATUS_CODES.invalid, cause][at]);
    const own = graph.op("Where", [isUnlabelled, code, zero]);
    return hasVerdict ? graph.op("Where", [graph.op("Equal", [before, zero]), own, before]) : own;
  });
  const read = [...features, ...scores, ...(hasVerdict ? earlier.values() : [])];
  const built = graph.build(
    "verdict",
    read.map((name) => ({ name })),
    finals.map(verdictPort),
  );
  const names = new Map(finals.map((name, at) => [name, VERDICTS[at]]));
  return [
    { ...pipeline, graph: renameValues(pipeline.graph, earlier) },
    { ...pipeline, graph: renameValues(built, names) },
  ];
}

function verdictPort(name: string): ValueInfo {
  return { name, type: { kind: "tensor", element: "int64", shape: ["N"] } };
}
