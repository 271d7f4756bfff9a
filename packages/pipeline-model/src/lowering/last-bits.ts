/** Where the engine rounds a value otherwise than pipeport, the later stages decide whether that shows. */

import { RefusalError } from "@pipeport/errors";
import {
  describeStage,
  type Guard,
  isConstant,
  type Node,
  nodesOf,
  ops,
  type Plan,
  rootsOf,
  splitsOf,
  unsupportedRows,
  upTo,
} from "@pipeport/plan";

/** Hundreds of last bits, and far below any gap that is meant. */
const SLACK = 1e-13;

export interface RoughValue {
  readonly value: Node;
  /** Of the stage that makes it. */
  readonly uid: string;
  /** Whether it is a sum whose terms can be far larger than it is. */
  readonly canCancel?: boolean;
}

interface Reach {
  /** The nodes that are given the value's last bits. */
  readonly readers: readonly Node[];
  /** The value, and the readers that pass them on. */
  readonly carriers: ReadonlySet<Node>;
}

interface Test {
  readonly value: Node;
  readonly marks: readonly number[];
  /** How many of the marks may be near. The default is none. */
  readonly harmless?: Node;
}

/** Guards each threshold that a rough value's last bits could decide. */
export function mindLastBits(plan: Plan, values: readonly RoughValue[]): Plan {
  const guards = [...plan.guards];
  for (const rough of values) {
    const reach = reachOf(plan, rough.value);
    refuseIfMagnified(plan, rough, reach);
    const added = thresholdGuards(plan, rough, reach);
    for (const guard of added) {
      // Each goes before the guards of its own stage, which hang on the same test.
      const at = guards.findIndex(({ stage }) => stage === guard.stage);
      guards.splice(at < 0 ? guards.length : at, 0, guard);
    }
  }
  return { ...plan, guards };
}

/** A guard for each later stage that holds the value, or what is made of it, to a threshold. */
function thresholdGuards(plan: Plan, rough: RoughValue, { readers, carriers }: Reach): Guard[] {
  const isRough = ({ value }: Test): boolean =>
    carriers.has(value) || (value.kind === "pick" && carriers.has(value.inputs[0]));
  const condition = `a value is on a threshold but for the rounding of ${rough.uid}`;
  return readers.flatMap((node) => {
    const tests = testsOf(node).filter(isRough);
    if (tests.length === 0) return [];
    // A slot that cancels has the rounding of the large ones. A scaler may have come since.
    const shared = rough.canCancel
      ? ops.add(
          largestIn(ops.concat(tests.map(({ value }) => value))),
          ops.clamp(largestIn(rough.value), 0, 1),
        )
      : undefined;
    const slackOf = ({ value }: Test): Node =>
      ops.multiply(shared ?? ops.math("abs", value), SLACK);
    const when = ops.or(...tests.map((test) => isOnMark(test, slackOf(test))));
    return unsupportedRows(when, condition, plan.origins.get(node));
  });
}

/** A slot that should be constant varies by its rounding, and a scaler or a model can be fitted to that. */
function refuseIfMagnified(plan: Plan, { uid }: RoughValue, { readers }: Reach): void {
  const magnifier = readers.find((node) => factorsOf(node).some(isLopsided));
  const stage = magnifier && plan.origins.get(magnifier);
  if (!stage) return;
  throw new RefusalError("use this model", [
    {
      subject: describeStage(stage),
      cause: `was fitted to a slot that holds little but the rounding of ${uid}, which is not pipeport's`,
      remedy: "Drop the slots that never vary, and fit the pipeline again.",
    },
  ]);
}

function reachOf(plan: Plan, value: Node): Reach {
  const carriers = new Set([value]);
  const readers = nodesOf(rootsOf(plan)).filter((node) => {
    const reads = node.inputs.some((input) => carriers.has(input));
    if (reads && keepsLastBits(node)) carriers.add(node);
    return reads;
  });
  return { readers, carriers };
}

function keepsLastBits(node: Node): boolean {
  return node.type === "number" && !["trees", "lookUp", "bucket", "argmax"].includes(node.kind);
}

/** A tree's, a VectorIndexer's, an isotonic regression's, or a Binarizer's of a vector. */
function testsOf(node: Node): Test[] {
  const [first] = node.inputs;
  if (node.kind === "lookUp") {
    const harmless = ops.indicator(ops.isIn(first, node.keys));
    return [{ value: first, marks: node.keys.map(Number), harmless }];
  }
  // An isotonic regression leaps only between two boundaries that all but meet.
  if (node.kind === "bucket")
    return [{ value: first, marks: node.bounds, harmless: ops.constant(1) }];
  if (node.kind === "trees") {
    const marks = upTo(ops.widthOf(first)).map((): number[] => []);
    for (const split of splitsOf(node.trees))
      if ("threshold" in split) marks[split.slot].push(split.threshold);
    return marks.map((own, slot) => ({ value: ops.slot(first, slot), marks: own }));
  }
  if (node.kind !== "compare" || node.operator === "equal") return [];
  const threshold = node.inputs.find(isConstant)?.value;
  const vector = node.inputs.find(({ width }) => width !== undefined);
  if (!vector || typeof threshold !== "number") return [];
  return upTo(ops.widthOf(vector)).map((slot) => ({
    value: ops.slot(vector, slot),
    marks: [threshold],
  }));
}

function isOnMark({ value, marks, harmless }: Test, slack: Node): Node {
  const bounds = [...new Set(marks)].filter(Number.isFinite).sort((a, b) => a - b);
  if (bounds.length === 0) return ops.FALSE;
  const [below, above] = [ops.subtract, ops.add].map((move) =>
    ops.bucket(move(value, slack), bounds),
  );
  return ops.greater(ops.subtract(above, below), harmless ?? 0);
}

function largestIn(vector: Node): Node {
  return ops.reduce("max", ops.math("abs", vector));
}

/** Each list has a factor for every slot. */
function factorsOf(node: Node): readonly Float64Array[] {
  if (node.kind === "linear") return node.weights;
  const by = node.inputs.at(1);
  if (node.kind !== "arithmetic" || by?.kind !== "constant" || !(by.value instanceof Float64Array))
    return [];
  if (node.operator === "divide") return [by.value.map((divisor) => 1 / divisor)];
  return node.operator === "multiply" ? [by.value] : [];
}

/** Whether one slot is made far larger, both than it was and than another is made. */
function isLopsided(factors: Float64Array): boolean {
  const sizes = factors
    .map(Math.abs)
    .filter((size) => size > 0 && size < Infinity)
    .sort();
  const largest = sizes.at(-1) ?? 0;
  return largest >= 1e6 && largest >= 1e10 * sizes[0];
}
