import { quote } from "@pipeport/errors";
import { isSparseTest } from "../nodes/facts.js";
import type { Node, NodeOf } from "../nodes/node.js";
import { allRootsOf, nodesOf, type Plan, rootsOf } from "../nodes/plan.js";
import * as ops from "../ops/index.js";
import { withoutExactFallbacks } from "./exact-fallbacks.js";
import { decisiveLogs, exactLog } from "./exact-log.js";
import { rewrite, withNodes } from "./rewrite.js";

export interface FilePlan {
  readonly plan: Plan;
  readonly inputTests: readonly InputTest[];
  /** What a missing number stands for, in the columns for which the engine tells the two apart. */
  readonly missingIs: "null" | "NaN";
}

/**
 * A question about an input that its values in a file do not answer. A scorer that has the row
 * itself gives the true answer. For any other, the file must make do with `plain`.
 */
export interface InputTest {
  readonly node: Node;
  readonly test: "null" | "sizeMismatch" | "sparse";
  readonly input: NodeOf<"input">;
  readonly plain: Node;
}

/** The plan as PMML and ONNX can hold it. */
export function planForFiles(given: Plan): FilePlan {
  const plan = asScorersCompute(withoutExactFallbacks(given));
  const roots = rootsOf(plan);
  const values = [
    ...plan.guards.map(({ when }) => when),
    ...plan.outputs.map(({ value }) => value),
  ];
  const ambiguous = nodesOf(values)
    .flatMap((node) => (node.kind === "test" && node.test === "null" ? node.inputs : []))
    .filter((node) => node.kind === "input" && isScalarNumber(node));
  const missingIs = prefersNaN(plan, ambiguous) ? "NaN" : "null";
  // Where everyday rows hang on whether a vector is sparse, that is left for the back end to refuse.
  const decisive = new Set(nodesOf(roots, isAboutNaN).filter(isSparseTest));
  const inputTests = nodesOf(roots).flatMap((node): InputTest[] => {
    const [input] = node.inputs;
    if (node.kind !== "test" || node.test === "nan" || decisive.has(node)) return [];
    if (input.kind !== "input" || input.type === "text") return [];
    return [{ node, test: node.test, input, plain: plainAnswer(node, missingIs) }];
  });
  return { plan, inputTests, missingIs };
}

/** A short vector arrives with its last slots missing, and a null or a sparse one like any other. */
function plainAnswer({ test, inputs: [input] }: NodeOf<"test">, missingIs: string): Node {
  if (test === "sizeMismatch" && input.width !== 1) {
    const [first, last] = [0, ops.widthOf(input) - 1].map((at) => ops.slot(input, at));
    return ops.and(ops.isNotANumber(last), ops.not(ops.isNotANumber(first)));
  }
  return isScalarNumber(input) && missingIs === "null" ? ops.isNotANumber(input) : ops.FALSE;
}

/** Spells out what a scorer would otherwise round in a way of its own, and drops idle tests. */
function asScorersCompute(plan: Plan): Plan {
  const roots = allRootsOf(plan);
  const logs = decisiveLogs(roots);
  const moved = rewrite(roots, (node, given) =>
    logs.has(given) ? exactLog(node.inputs[0]) : withoutIdleNulls(node),
  );
  return withNodes(plan, moved);
}

/** A null number reads as NaN, so beside a test for that, a test for null adds nothing. */
function withoutIdleNulls(node: Node): Node | undefined {
  if (node.kind !== "logic" || node.operator !== "or") return undefined;
  const flags = new Set(node.inputs);
  const isIdle = (flag: Node): boolean =>
    flag.kind === "test" &&
    flag.test === "null" &&
    isScalarNumber(flag.inputs[0]) &&
    flags.has(ops.isNotANumber(flag.inputs[0]));
  return node.inputs.some(isIdle) ? ops.or(...node.inputs.filter((at) => !isIdle(at))) : undefined;
}

/** Whether a flag can hold only beside a NaN. */
function isAboutNaN(node: Node): boolean {
  const isConjunction = node.kind === "logic" && node.operator === "and";
  return isConjunction && node.inputs.some((flag) => flag.kind === "test" && flag.test === "nan");
}

/** Why a file cannot hold a test that is none of `inputTests`: a cause and a remedy. */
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
