import { quote } from "@pipeport/errors";
import type { Compiled } from "../compilable.js";
import { isSparseTest } from "../nodes/facts.js";
import type { Node, NodeOf } from "../nodes/node.js";
import { allRootsOf, nodesOf, type Plan, type PlanColumn, rootsOf } from "../nodes/plan.js";
import { nodesOfTarget } from "../nodes/target.js";
import * as ops from "../ops/index.js";
import { withoutExactFallbacks } from "./exact-fallbacks.js";
import { decisiveLogs, exactLog } from "./exact-log.js";
import { isFloatSum, isModest, withoutFloatSum } from "./float-sums.js";
import { rewrite, withNodes } from "./rewrite.js";

export interface FilePlan {
  readonly plan: Plan;
  /** What a missing number stands for, in the columns for which the engine tells the two apart. */
  readonly follows: "null" | "NaN";
  /** Where the file cannot hold all that the engine's rows can. */
  readonly notes: readonly string[];
}

/**
 * The plan as PMML and ONNX can hold it. They have one value for null and NaN, one zero, no null
 * vector or array, and no vector of another size: a short one arrives with its last slots missing.
 */
export function planForFiles(given: Plan): FilePlan {
  const plan = asScorersCompute(withoutExactFallbacks(given));
  const roots = rootsOf(plan);
  const logic = nodesOf([...plan.guards.map(({ when }) => when), ...plan.outputs.map(valueIn)]);
  const tested = (test: string): NodeOf<"input">[] =>
    logic
      .flatMap((node) => (node.kind === "test" && node.test === test ? node.inputs : []))
      .filter((node) => node.kind === "input");
  const ambiguous = tested("null").filter(isScalarNumber);
  const follows = prefersNaN(plan, ambiguous) ? "NaN" : "null";

  const all = [...roots, ...plan.targets.flatMap(nodesOfTarget), ...plan.columns.map(valueIn)];
  // Whether a vector is sparse is left for the back end to refuse, unless only a NaN could tell.
  const decisive = new Set(nodesOf(roots, isAboutNaN).filter(isSparseTest));
  const moved = rewrite(all, (node) =>
    decisive.has(node) ? undefined : replacement(node, follows),
  );
  const takenDense = tested("sparse").filter((input) => !decisive.has(ops.isSparse(input)));
  const notes = [
    ...note(ambiguous, (names) => {
      const cause = `The engine tells null from NaN in ${names}, and the file cannot`;
      return `${cause}: it gives the engine's answer to ${follows}.`;
    }),
    ...note(tested("sizeMismatch"), (names) => {
      const cause = "The file cannot tell a short vector from one that ends in NaN";
      return `${cause}: in ${names} it takes both to be short.`;
    }),
    ...(nodesOf(rootsOf(given)).filter(isFloatSum).some(isModest)
      ? [
          "The engine adds its trees as floats and the file as doubles, so a margin can differ in its seventh digit, or by about 1e-5 near 0.",
        ]
      : []),
    ...note(takenDense, (names) => {
      const cause = "The file cannot tell a sparse vector from a dense one";
      return `${cause}: it treats the zeros of ${names} as a dense one's.`;
    }),
  ];
  return { plan: withNodes(plan, moved), follows, notes };
}

/** Spells out what a scorer would otherwise round in a way of its own. */
function asScorersCompute(plan: Plan): Plan {
  const roots = allRootsOf(plan);
  const logs = decisiveLogs(roots);
  if (logs.size === 0 && !nodesOf(roots).some(isFloatSum)) return plan;
  return withNodes(
    plan,
    rewrite(roots, (node, given) =>
      isFloatSum(node)
        ? withoutFloatSum(node)
        : logs.has(given)
          ? exactLog(node.inputs[0])
          : undefined,
    ),
  );
}

/** What was noticed in a model, and where a file of any format must part from it. */
export function fileWarnings({ plan, warnings }: Compiled): string[] {
  return [...warnings, ...planForFiles(plan).notes];
}

function valueIn({ value }: PlanColumn): Node {
  return value;
}

/** Whether a flag can hold only beside a NaN. */
function isAboutNaN(node: Node): boolean {
  const isConjunction = node.kind === "logic" && node.operator === "and";
  return isConjunction && node.inputs.some((flag) => flag.kind === "test" && flag.test === "nan");
}

/** Why a file cannot hold a test that `planForFiles` has left: a cause and a remedy. */
export function sparsenessRefusal({ inputs: [vector] }: NodeOf<"test">): [string, string] {
  const name = vector.kind === "input" ? quote(vector.name) : "its input";
  return [
    `treats the zeros of ${name} differently where it is sparse, and a file cannot tell whether it is`,
    "Say how the engine holds it, with --input-vectors dense or --input-vectors sparse.",
  ];
}

function isScalarNumber({ type, width }: Node): boolean {
  return type === "number" && width === undefined;
}

function note(inputs: readonly NodeOf<"input">[], say: (names: string) => string): string[] {
  return inputs.length > 0 ? [say(inputs.map(({ name }) => quote(name)).join(", "))] : [];
}

function replacement(node: Node, follows: FilePlan["follows"]): Node | undefined {
  const [input] = node.inputs;
  if (node.kind === "lookUp" && node.keys.some((key) => Object.is(key, -0))) {
    const isKept = (_: unknown, at: number): boolean => !Object.is(node.keys[at], -0);
    return { ...node, keys: node.keys.filter(isKept), values: node.values.filter(isKept) };
  }
  if (node.kind !== "test" || node.test === "nan" || input.type === "text") return undefined;
  if (input.kind === "call") return undefined;
  if (node.test === "sizeMismatch") {
    const [first, last] = [0, ops.widthOf(input) - 1].map((at) => ops.slot(input, at));
    if (input.width === 1) return ops.FALSE;
    return ops.and(ops.isNotANumber(last), ops.not(ops.isNotANumber(first)));
  }
  return isScalarNumber(input) && follows === "null" ? ops.isNotANumber(input) : ops.FALSE;
}

/** NaN is the more useful of the two where it gets an answer and null never does. */
function prefersNaN(plan: Plan, inputs: readonly Node[]): boolean {
  const guards = plan.guards.map(({ when }) => when);
  const isTurnedAway = (input: Node, isNull: boolean): boolean => {
    const [nullTest, nanTest] = [ops.isNull(input), ops.isNotANumber(input)];
    const moved = rewrite(guards, (node) => {
      if (node === nullTest) return isNull ? ops.TRUE : ops.FALSE;
      return node === nanTest ? ops.TRUE : undefined;
    });
    return guards.some((guard) => ops.is(moved.get(guard) ?? guard, 1));
  };
  const verdicts = inputs.map((input) => [isTurnedAway(input, true), isTurnedAway(input, false)]);
  return (
    verdicts.some(([ofNull, ofNaN]) => ofNull && !ofNaN) &&
    !verdicts.some(([ofNull, ofNaN]) => ofNaN && !ofNull)
  );
}
