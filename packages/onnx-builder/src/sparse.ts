import { isConstant, type Node, type NodeOf, ops, perNode, rebuilt, upTo } from "@pipeport/plan";
import type { Emitter } from "./emitter.js";
import { rowIndex } from "./look-up.js";
import { SCATTER_ADDS } from "./opsets.js";
import { versionRelease } from "./releases/needs.js";
import { slotsOfTokens } from "./text/terms.js";

/** A vector up to this width is simply made dense. */
const WIDEST_DENSE = 64;

/** A wide vector as `[N, L]` slots and values. An unused entry has a value of 0. */
export interface Entries {
  readonly indices: string;
  readonly values: string;
  /** Whether a slot can have several entries that are not 0, which then add up. */
  readonly mayRepeat: boolean;
}

const SLOTWISE = new Set(["test", "math", "arithmetic", "compare", "logic", "choose"]);

/** The node whose entries hold all that is not 0 in this one, if there is such a node. */
const supportOf: (node: Node) => Node | undefined = perNode((node) => {
  if (ops.widthOf(node) <= WIDEST_DENSE) return undefined;
  if (isSource(node)) return node;
  if (node.kind === "concat") return node.inputs.some(isSparse) ? node : undefined;
  if (node.kind === "pick")
    return isSparse(node.inputs[0]) && isDistinct(node.slots) ? node : undefined;
  if (!SLOTWISE.has(node.kind)) return undefined;
  const supports = new Set(
    node.inputs.filter((input) => input.width !== undefined && !isConstant(input)).map(supportOf),
  );
  return supports.size === 1 && keepsZeros(node) ? [...supports][0] : undefined;
});

/** An operation that gives entries, at any width. */
function isSource({ kind, type }: Node): boolean {
  return kind === "oneHot" || kind === "scatter" || (kind === "terms" && type === "number");
}

export function isSparse(node: Node): boolean {
  return supportOf(node) !== undefined;
}

function isDistinct(slots: readonly number[]): boolean {
  return new Set(slots).size === slots.length;
}

/** Scaling by a number of the row's own is taken to keep zeros, as it does in Spark. */
function keepsZeros(node: Node): boolean {
  const scales = node.kind === "arithmetic" && ["multiply", "divide"].includes(node.operator);
  if (scales && node.inputs[1].width === undefined && !isConstant(node.inputs[1])) return true;
  const atZero = rebuilt(
    node,
    node.inputs.map((input) => {
      if (input.width === undefined || isConstant(input)) return input;
      return input.type === "flag" ? ops.FALSE : ops.constant(0);
    }),
  );
  if (!isConstant(atZero)) return false;
  return atZero.value instanceof Float64Array
    ? atZero.value.every((value) => value === 0)
    : atZero.value === 0;
}

/** With `merged`, each slot has at most one entry that is not 0. */
export function entriesOf(node: Node, emitter: Emitter, merged = false): Entries {
  const known = emitter.once(
    entriesOf,
    () => new Map<Node, { plain: Entries; merged?: Entries }>(),
  );
  const entry = known.get(node) ?? { plain: emitter.within(node, () => build(node, emitter)) };
  known.set(node, entry);
  if (!merged || !entry.plain.mayRepeat) return entry.plain;
  entry.merged ??= merge(entry.plain, emitter);
  return entry.merged;
}

function build(node: Node, emitter: Emitter): Entries {
  const width = ops.widthOf(node);
  if (!isSparse(node) && !isSource(node)) {
    const values = emitter.batched(node);
    const indices = emitter.op("Expand", [
      emitter.ints(upTo(width)),
      emitter.op("Shape", [values]),
    ]);
    return { indices, values, mayRepeat: false };
  }
  switch (node.kind) {
    case "oneHot":
      return within(
        rowIndex(node.inputs[0], width, emitter),
        emitter.doubles(1),
        width,
        false,
        emitter,
      );
    case "scatter": {
      const [slots, values] = node.inputs;
      const indices = emitter.cast(
        emitter.batched(ops.choose(ops.isNotANumber(slots), width, slots)),
        "int64",
      );
      return within(indices, emitter.value(values), width, true, emitter);
    }
    case "terms":
      return within(...slotsOfTokens(node, emitter), width, true, emitter);
    case "concat":
      return concat(node, emitter);
    case "pick":
      return pick(node, emitter);
    default:
      return slotwise(node, emitter);
  }
}

/** Entries from indices in which `width` stands for no slot. */
function within(
  indices: string,
  values: string,
  width: number,
  mayRepeat: boolean,
  emitter: Emitter,
): Entries {
  const isSlot = emitter.op("Less", [indices, emitter.ints(width)]);
  return {
    indices: emitter.op("Where", [isSlot, indices, emitter.ints(0)]),
    values: emitter.op("Where", [isSlot, values, emitter.doubles(0)]),
    mayRepeat,
  };
}

function concat(node: NodeOf<"concat">, emitter: Emitter): Entries {
  // Merging compares every pair of entries, so among many it is done first, part by part.
  const fewest = node.inputs.reduce(
    (sum, part) => sum + (isSparse(part) ? 1 : ops.widthOf(part)),
    0,
  );
  let start = 0;
  const parts = node.inputs.map((part) => {
    const entries = entriesOf(part, emitter, fewest > WIDEST_DENSE);
    const indices =
      start === 0 ? entries.indices : emitter.op("Add", [entries.indices, emitter.ints(start)]);
    start += ops.widthOf(part);
    return { ...entries, indices };
  });
  const joined = (side: "indices" | "values"): string =>
    emitter.op(
      "Concat",
      parts.map((part) => part[side]),
      { axis: 1 },
    );
  return {
    indices: joined("indices"),
    values: joined("values"),
    mayRepeat: parts.some(({ mayRepeat }) => mayRepeat),
  };
}

function pick({ slots, inputs: [source] }: NodeOf<"pick">, emitter: Emitter): Entries {
  const { indices, values, mayRepeat } = entriesOf(source, emitter);
  const moved = emitter.op("ai.onnx.ml.LabelEncoder", [indices], {
    keys_int64s: slots,
    values_int64s: upTo(slots.length),
    default_int64: slots.length,
  });
  return within(moved, values, slots.length, mayRepeat, emitter);
}

/** The operation itself, on the entries' values. */
function slotwise(node: Node, emitter: Emitter): Entries {
  const isScaling =
    node.kind === "arithmetic" &&
    (node.operator === "multiply" || node.operator === "divide") &&
    !isSparse(node.inputs[1]);
  const sources = node.inputs.map((input) =>
    isSparse(input) ? entriesOf(input, emitter, !isScaling) : undefined,
  );
  const { indices, mayRepeat } =
    sources.find((source) => source !== undefined) ?? entriesOf(node.inputs[0], emitter);
  const operands = node.inputs.map((input, at) => {
    const values = sources[at]?.values;
    if (values) return emitter.standIn(values, input.type);
    if (input.width === undefined) return input;
    return emitter.standIn(emitter.op("Gather", [emitter.value(input), indices]), input.type);
  });
  return { indices, values: emitter.value(rebuilt(node, operands)), mayRepeat };
}

/** Gives each slot's total to the first of its entries. It compares every pair within a row. */
function merge({ indices, values }: Entries, emitter: Emitter): Entries {
  const [across, down] = [1, 2].map((axis) =>
    emitter.op("Unsqueeze", [indices, emitter.ints([axis])]),
  );
  const same = emitter.cast(emitter.op("Equal", [across, down]), "double");
  const weights = emitter.op("Unsqueeze", [values, emitter.ints([1])]);
  const totals = emitter.sum(
    emitter.op("Where", [emitter.cast(same, "bool"), weights, emitter.doubles(0)]),
    2,
    false,
  );
  const first = emitter.op("ArgMax", [same], { axis: 2, keepdims: 0 });
  const length = emitter.op("Gather", [emitter.op("Shape", [indices]), emitter.ints(1)]);
  const own = emitter.op("Range", [emitter.ints(0), length, emitter.ints(1)]);
  const kept = emitter.op("Where", [emitter.op("Equal", [first, own]), totals, emitter.doubles(0)]);
  return { indices, values: kept, mayRepeat: false };
}

export function densify(node: Node, emitter: Emitter): string {
  if (node.type === "flag") return emitter.cast(densify(ops.indicator(node), emitter), "bool");
  return scatter(entriesOf(node, emitter), ops.widthOf(node), emitter);
}

function scatter(entries: Entries, width: number, emitter: Emitter): string {
  const zeros = (count: number): string =>
    emitter.op("Expand", [emitter.batched(ops.constant([0])), emitter.ints([1, count])]);
  if (emitter.release >= versionRelease("", SCATTER_ADDS)) {
    const inputs = [zeros(width), entries.indices, entries.values];
    return emitter.op("ScatterElements", inputs, { axis: 1, reduction: "add" });
  }
  // An unused entry would overwrite a slot, so it goes to a column that is then cut off.
  const { indices, values } = entries.mayRepeat ? merge(entries, emitter) : entries;
  const isUnused = emitter.op("Equal", [values, emitter.doubles(0)]);
  const places = emitter.op("Where", [isUnused, emitter.ints(width), indices]);
  const wide = emitter.op("ScatterElements", [zeros(width + 1), places, values], { axis: 1 });
  return emitter.op("Slice", [wide, ...[0, width, 1].map((at) => emitter.ints([at]))]);
}

/** A few slots of a sparse vector, without making the rest. */
export function pickFromSparse(node: NodeOf<"pick">, emitter: Emitter): string | undefined {
  if (!isSparse(node.inputs[0]) || node.type !== "number" || !isDistinct(node.slots))
    return undefined;
  return scatter(pick(node, emitter), node.slots.length, emitter);
}
