import {
  type FilePlan,
  type InputTest,
  type Node,
  NULL_TERM,
  nodesOf,
  rootsOf,
} from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import type { Sentinels } from "./contract.js";

/** No measurement is this small, and a cast to a float or an integer makes each of them 0. */
export const SENTINELS = {
  null: 7.1e-301,
  nan: 7.2e-301,
  omitted: 7.3e-301,
  nullItem: 7.4e-301,
} as const;
const NULL_ARRAY = "\u2400null array";

/** The sentinels that each column needs for the engine's answer, and no more. */
export function sentinelsFor({ plan, inputTests, missingIs }: FilePlan): Map<string, Sentinels> {
  const all = new Map<string, Sentinels>();
  const add = (name: string, more: Sentinels): unknown =>
    all.set(name, { ...all.get(name), ...more });
  for (const test of inputTests) add(test.input.name, sentinelOf(test, missingIs));
  const nodes = nodesOf(rootsOf(plan));
  // A stage that takes an array of numbers for tokens has no null among them.
  const asTokens = new Set(
    nodes.flatMap(({ kind, inputs }) => (kind === "list" || kind === "test" ? [] : inputs)),
  );
  for (const input of nodes.filter((node) => node.kind === "input")) {
    const { name, dataType } = input;
    if (holdsTexts(dataType)) add(name, { nullItem: NULL_TERM });
    else if (dataType.kind === "array" && !asTokens.has(input))
      add(name, { nullItem: SENTINELS.nullItem });
    if (holdsFractions(dataType)) add(name, { nan: SENTINELS.nan });
  }
  for (const { name, type, value } of plan.outputs)
    if (holdsTexts(type) && mayHoldNull(value)) add(name, { nullItem: NULL_TERM });
  return all;
}

/** Whether a null inside an input's array can be among these tokens. */
export function mayHoldNull(tokens: Node): boolean {
  if (tokens.kind === "input") return holdsTexts(tokens.dataType);
  const isMadeAfresh = tokens.kind === "terms" && tokens.name !== "drop";
  return tokens.type === "tokens" && !isMadeAfresh && tokens.inputs.some(mayHoldNull);
}

function sentinelOf({ test, input }: InputTest, missingIs: FilePlan["missingIs"]): Sentinels {
  if (test === "sparse") return { omitted: SENTINELS.omitted };
  if (test === "sizeMismatch") return { lastNaN: SENTINELS.nan };
  if (holdsTexts(input.dataType)) return { null: NULL_ARRAY };
  const isScalar = input.type === "number" && input.width === undefined;
  return isScalar && missingIs === "null" ? { nan: SENTINELS.nan } : { null: SENTINELS.null };
}

function holdsFractions(type: DataType): boolean {
  return type.kind === "array" && ["double", "float"].includes(type.element.kind);
}

function holdsTexts(type: DataType): boolean {
  return type.kind === "array" && type.element.kind === "string";
}
