import {
  isConstant,
  type Node,
  nextDouble,
  nodesOf,
  ops,
  type Plan,
  regex,
  rootsOf,
  slotAsScalar,
  splitsOf,
  upTo,
} from "@pipeport/plan";
import { type DataType, isIntegral } from "@pipeport/table";

/** Thresholds beyond this many for one input are thinned out evenly. */
const MOST_THRESHOLDS = 24;
/** Only so many slots of one vector are followed back to the inputs. */
const MOST_SLOTS = 512;

/** The values of one input, or one slot of it, at which the plan's answer changes. */
export interface BoundaryValues {
  readonly categories: Set<string | number>;
  readonly thresholds: Set<number>;
  /** Those that make a logarithm whole, and so put it on the edge of a rounding step. */
  readonly powers: Set<number>;
}

export function noBoundaryValues(): BoundaryValues {
  return { categories: new Set(), thresholds: new Set(), powers: new Set() };
}

/** Where each rounding function steps. */
const STEPS: Readonly<Record<string, readonly number[]>> = {
  floor: [-1, 0, 1, 2, 10],
  rint: [-0.5, 0.5, 1.5, 2.5],
};
const POWERS = [
  ...upTo(22).map((at) => Number(`1e${at - 6}`)),
  ...upTo(50).map((at) => 2 ** (at - 10)),
];

/** What stands between the matches, in a text that is taken apart. */
const PARTS = [
  ["x", "yz"],
  ["Xy", "", "7", "wxyz", "x", "5"],
];

/** A text that the pattern is likely to match. */
function exampleOf(pattern: regex.Pattern): string {
  switch (pattern.kind) {
    case "set":
      return String.fromCodePoint(
        [0x61, 0x31, pattern.set[0]?.[0] ?? 0].find(
          (code) => code >= 0x20 && regex.contains(pattern.set, code),
        ) ?? 0x20,
      );
    case "sequence":
      return pattern.parts.map(exampleOf).join("");
    case "either":
      return exampleOf(pattern.parts[0]);
    case "repeat":
      return exampleOf(pattern.body).repeat(Math.min(pattern.least, 100));
    default:
      return pattern.kind === "capture" ? exampleOf(pattern.body) : "";
  }
}

/** By input name, then by slot. A scalar is slot 0. */
export function boundaryValuesOf(plan: Plan): Map<string, Map<number, BoundaryValues>> {
  const found = new Map<string, Map<number, BoundaryValues>>();
  const note = (node: Node, value: string | number, kind: keyof BoundaryValues): void => {
    for (const { name, slot, at } of traceBack(node, value)) {
      const slots = found.get(name) ?? new Map<number, BoundaryValues>();
      const marks = slots.get(slot) ?? noBoundaryValues();
      found.set(name, slots.set(slot, marks));
      if (kind !== "categories" && typeof at === "number") marks[kind].add(at);
      else marks.categories.add(at);
    }
  };
  for (const node of nodesOf(rootsOf(plan))) {
    const [first] = node.inputs;
    if (node.kind === "lookUp") for (const key of node.keys) note(first, key, "categories");
    if (node.kind === "bucket") for (const bound of node.bounds) note(first, bound, "thresholds");
    if (node.kind === "oneHot")
      for (let slot = 0; slot <= Math.min(ops.widthOf(node), MOST_SLOTS); slot++)
        note(first, slot, "categories");
    if (node.kind === "compare") {
      for (let slot = 0; slot < Math.min(ops.widthOf(node), MOST_SLOTS); slot++) {
        const sides = node.inputs.map((input) => slotAsScalar(input, slot));
        const [subject, bound] = isConstant(sides[0]) ? sides.toReversed() : sides;
        if (isConstant(bound) && typeof bound.value !== "object")
          note(subject, bound.value, "thresholds");
      }
    }
    if (node.kind === "math" && Object.hasOwn(STEPS, node.name) && node.width === undefined) {
      for (const step of STEPS[node.name]) note(first, step, "thresholds");
    }
    if (node.kind === "math" && node.name.startsWith("log") && node.width === undefined) {
      for (const power of POWERS) note(first, power, "powers");
    }
    if (node.kind === "text" && node.name === "matches")
      note(first, exampleOf(node.pattern), "categories");
    if (node.kind === "list" && "pattern" in node)
      for (const parts of PARTS) note(first, parts.join(exampleOf(node.pattern)), "categories");
    if (node.kind === "trees") {
      for (const [slot, splits] of splitsBySlot(node.trees)) {
        const feature = slotAsScalar(first, slot);
        for (const member of splits.categories) note(feature, member, "categories");
        for (const threshold of thinned([...splits.thresholds]))
          note(feature, threshold, "thresholds");
      }
    }
  }
  return found;
}

function splitsBySlot(trees: Parameters<typeof splitsOf>[0]): Map<number, BoundaryValues> {
  const slots = new Map<number, BoundaryValues>();
  for (const split of splitsOf(trees)) {
    const marks = slots.get(split.slot) ?? noBoundaryValues();
    slots.set(split.slot, marks);
    if ("members" in split) for (const member of split.members) marks.categories.add(member);
    else marks.thresholds.add(split.threshold);
  }
  return slots;
}

function thinned(values: readonly number[]): number[] {
  const stride = Math.ceil(values.length / MOST_THRESHOLDS);
  return values.toSorted((a, b) => a - b).filter((_, at) => at % stride === 0);
}

const INVERSES = {
  add: (value: number, by: number): number => value - by,
  subtract: (value: number, by: number): number => value + by,
  multiply: (value: number, by: number): number => value / by,
  divide: (value: number, by: number): number => value * by,
};

/** The input values that give a scalar node about this value. Only exact operations are undone. */
function traceBack(
  node: Node,
  value: string | number,
  depth = 0,
): { name: string; slot: number; at: string | number }[] {
  const [first, second] = node.inputs;
  const back = (input: Node, at = value): ReturnType<typeof traceBack> =>
    depth < 12 ? traceBack(input, at, depth + 1) : [];
  if (node.kind === "input") return [{ name: node.name, slot: 0, at: value }];
  if (node.kind === "pick") {
    if (first.kind === "input") return [{ name: first.name, slot: node.slots[0], at: value }];
    const scalar = slotAsScalar(first, node.slots[0]);
    return scalar.kind === "pick" && scalar.inputs[0] === first ? [] : back(scalar);
  }
  if (node.kind === "choose") return node.inputs.slice(1).flatMap((branch) => back(branch));
  if (node.kind === "math")
    return ["float32", "floor", "abs"].includes(node.name) ? back(first) : [];
  if (node.kind === "text")
    return ["lower", "upper", "trim"].includes(node.name) ? back(first) : [];
  if (node.kind !== "arithmetic" || typeof value !== "number") return [];
  const isSwapped = isConstant(first) && ["add", "multiply"].includes(node.operator);
  const [subject, by] = isSwapped ? [second, first] : [first, second];
  const undo = Object.entries(INVERSES).find(([name]) => name === node.operator)?.[1];
  return undo && isConstant(by) ? back(subject, undo(value, Number(by.value))) : [];
}

/** Each threshold, and the values of the type on either side of it. */
export function aroundThresholds({ thresholds }: BoundaryValues, type: DataType): number[] {
  return thinned([...thresholds].filter(Number.isFinite)).flatMap((value) => {
    if (isIntegral(type) || ["boolean", "date", "timestamp"].includes(type.kind)) {
      return [-1, 0, 1].map((step) => Math.floor(value) + step);
    }
    if (type.kind === "decimal") {
      // Only these are values of the type, and a double holds no more than 15 of their digits.
      const unit = 10 ** type.scale;
      const digits = [-1, 0, 1].map((step) => Math.floor(value * unit) + step);
      return digits
        .filter((each) => Math.abs(each) < 10 ** Math.min(type.precision, 15))
        .map((each) => each / unit);
    }
    if (type.kind === "float")
      return [1 - 2 ** -23, 1, 1 + 2 ** -23].map((factor) => Math.fround(value * factor));
    return [nextDouble(value, -1), value, nextDouble(value, 1)];
  });
}

/** The inputs that are split into tokens, and every term that the plan counts or drops. */
export function termsOf(plan: Plan): { split: Set<string>; terms: string[] } {
  const operations = nodesOf(rootsOf(plan)).filter((node) => node.kind === "terms");
  const texts = nodesOf(operations.filter(({ name }) => name === "split"));
  const terms = operations.flatMap((node) =>
    "vocabulary" in node ? node.vocabulary : "terms" in node ? node.terms : [],
  );
  const split = texts.flatMap((node) =>
    node.kind === "input" && node.type === "text" ? node.name : [],
  );
  return { split: new Set(split), terms: [...new Set(terms)] };
}
