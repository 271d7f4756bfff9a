import { fromInputsUp, isConstant, type Node, type NodeOf, ops, upTo } from "@pipeport/plan";
import type { Schema } from "@pipeport/table";

/** A wider input vector is one source, as a text is. */
const WIDEST_BY_SLOT = 2048;

/** Sources by their numbers, in order. */
export type SourceSet = readonly number[];

/** An input, with the numbers of its sources: one, or one for each slot. */
export interface SourceColumn {
  readonly name: string;
  readonly sources: SourceSet;
  readonly isBySlot: boolean;
}

/** Which raw inputs are behind each slot of each node. */
export class Sources {
  readonly columns: readonly SourceColumn[];
  /** As a reason names each. */
  readonly names: readonly string[];

  constructor(inputs: Schema) {
    const names: string[] = [];
    this.columns = inputs.map(({ name, type }) => {
      const size = type.kind === "vector" ? (type.size ?? Infinity) : Infinity;
      const isBySlot = size <= WIDEST_BY_SLOT;
      const own = isBySlot ? upTo(size).map((slot) => `${name}[${slot}]`) : [name];
      return { name, isBySlot, sources: own.map((each) => names.push(each) - 1) };
    });
    this.names = names;
  }

  ofSlot(node: Node, slot: number): SourceSet {
    const sets = this.#setsOf(node);
    return sets[sets.length === 1 ? 0 : slot];
  }

  /** For each input slot of an ensemble, the sources of all slots that read the same feature. */
  ofFeatures({ inputs: [vector], features }: NodeOf<"trees">): SourceSet[] {
    const sets = upTo(ops.widthOf(vector)).map((slot) => this.ofSlot(vector, slot));
    if (!features) return sets;
    const joined = new Map<number, SourceSet>();
    for (const [slot, feature] of features.entries())
      joined.set(feature, union([joined.get(feature) ?? [], sets[slot]]));
    return features.map((feature) => joined.get(feature) ?? []);
  }

  ofNode(node: Node): SourceSet {
    return union(this.#setsOf(node));
  }

  /** A set for each slot, or one for all. */
  readonly #setsOf: (node: Node) => readonly SourceSet[] = fromInputsUp((node) => {
    const [first] = node.inputs;
    const slots = (of: Node): number[] => upTo(ops.widthOf(of));
    if (node.kind === "input") {
      const column = this.columns.find(({ name }) => name === node.name);
      return column?.sources.map((source) => [source]) ?? [[]];
    }
    if (node.kind === "concat")
      return node.inputs.flatMap((part) => slots(part).map((slot) => this.ofSlot(part, slot)));
    if (node.kind === "pick") return node.slots.map((slot) => this.ofSlot(first, slot));
    if (node.kind === "linear") {
      return node.weights.map((row) =>
        union(slots(first).flatMap((slot) => (row[slot] === 0 ? [] : [this.ofSlot(first, slot)]))),
      );
    }
    // A vector's mask says only that it is null, or which slots it stores.
    const shown = node.width === undefined ? undefined : unmasked(node);
    const known = replacesNaN(node) ? node.inputs[2] : shown;
    const read = known?.width === node.width && known ? [known] : node.inputs;
    const isAlike = read.every((input) => this.#setsOf(input).length === 1);
    if (isAlike || !isSlotwise(node)) return [union(read.map((input) => this.ofNode(input)))];
    return slots(node).map((slot) => union(read.map((input) => this.ofSlot(input, slot))));
  });
}

/** The value of a choice that only makes it NaN, or only replaces a model's NaN. */
export function unmasked(node: Node): Node | undefined {
  if (node.kind !== "choose") return undefined;
  const [, then, otherwise] = node.inputs;
  const isModel = otherwise.kind === "trees" || otherwise.kind === "linear";
  if (isModel && isConstant(then) && replacesNaN(node)) return otherwise;
  if (ops.is(then, Number.NaN)) return isConstant(otherwise) ? undefined : otherwise;
  return ops.is(otherwise, Number.NaN) && !isConstant(then) ? then : undefined;
}

/** Whether a choice gives its last input wherever that is not NaN, as an imputer does. */
function replacesNaN({ kind, inputs: [condition, , value] }: Node): boolean {
  if (kind !== "choose" || value.type !== "number") return false;
  const isAll = condition.kind === "logic" && condition.operator === "and";
  return (isAll ? condition.inputs : [condition]).some((flag) => {
    if (flag.kind !== "pick" || value.kind !== "pick") return flag === ops.isNotANumber(value);
    const isOfVector = flag.inputs[0] === ops.isNotANumber(value.inputs[0]);
    return isOfVector && String(flag.slots) === String(value.slots);
  });
}

function isSlotwise(node: Node): boolean {
  if (node.kind === "test") return node.test === "nan";
  return ["math", "arithmetic", "compare", "logic", "choose"].includes(node.kind);
}

function union(sets: readonly SourceSet[]): SourceSet {
  const distinct = [...new Set(sets)].filter(({ length }) => length > 0);
  if (distinct.length === 1) return distinct[0];
  return [...new Set(distinct.flat())].sort((a, b) => a - b);
}
