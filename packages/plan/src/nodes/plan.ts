import type { DataType, Field, RowFault, Schema } from "@pipeport/table";
import type { Node } from "./node.js";
import { REMEDIES, type Setting } from "./settings.js";
import type { StageName } from "./stage-name.js";
import { nodesOfTarget, type Target } from "./target.js";

/** What a model computes, in terms that no back end needs a stage to understand. */
export interface Plan {
  /** The columns that the outputs and guards read, or else one that says how many rows there are. */
  readonly inputs: Schema;
  readonly outputs: readonly PlanColumn[];
  /** The first that holds for a row gives the row its status. */
  readonly guards: readonly Guard[];
  /** Every named column on the way to the outputs, in the order in which they are made. */
  readonly columns: readonly PlanColumn[];
  /** The stage that made each node. */
  readonly origins: ReadonlyMap<Node, StageName>;
  /** What the last model predicts. */
  readonly targets: readonly Target[];
  /** The engine that saved the model, with its version: "spark 4.3.0". */
  readonly engine?: string;
  /** The session time zone that it was made for, where one was named. */
  readonly timeZone?: string;
}

export interface PlanColumn {
  readonly name: string;
  readonly type: DataType;
  /** Where the column is null, a scalar is NaN or null text, and a vector means nothing. */
  readonly value: Node;
  /** The flag that says where the column is null. */
  readonly missing: Node;
  /** For an array whose order the engine does not settle. */
  readonly isUnordered?: boolean;
  readonly stage?: StageName;
}

/** What the evaluator adds to a guard's reason, row by row. */
export interface Details {
  /** Columns with their values. One that has no name is a text, and ends the reason itself. */
  readonly shows?: readonly PlanColumn[];
}

export interface Guard extends RowFault, Details {
  readonly when: Node;
  /** Set where the row has no answer only for want of this setting. */
  readonly needs?: Setting;
  readonly stage?: StageName;
}

/** Marks the rows to which pipeport cannot give the engine's answer. `condition` follows "where". */
export function unsupportedRows(when: Node, condition: string, stage?: StageName): Guard {
  return { ...unsupportedFault(condition), when, stage };
}

export function unsupportedFault(condition: string): RowFault {
  const reason = `pipeport has no answer where ${condition}`;
  return { status: "invalid", reason, isUnsupported: true };
}

/** What a row is given in which the guard holds. */
export function faultOf(guard: Guard): RowFault {
  const { when: _when, stage: _stage, shows: _shows, needs, ...fault } = guard;
  return { ...fault, reason: guardReason(guard), ...(needs && { isUnsupported: true }) };
}

export function guardReason({ stage, reason, needs }: Guard): string {
  if (needs) return `${stage?.uid ?? "the model"} ${reason}. ${REMEDIES[needs].slice(0, -1)}`;
  return stage ? `${stage.uid}: ${reason}` : reason;
}

/** The nodes that must be computed to score a row. */
export function rootsOf({ outputs, guards }: Pick<Plan, "outputs" | "guards">): Node[] {
  return [
    ...guards.map(({ when }) => when),
    ...outputs.flatMap(({ value, missing }) => [value, missing]),
  ];
}

/** The roots and all that they read, each once and after its inputs. `skip` ends a path. */
export function nodesOf(roots: readonly Node[], skip?: (node: Node) => boolean): Node[] {
  const ordered = new Set<Node>();
  const waiting = roots.toReversed();
  const isDone = (node: Node): boolean => ordered.has(node) || !!skip?.(node);
  for (let node = waiting.at(-1); node; node = waiting.at(-1)) {
    const height = waiting.length;
    if (!isDone(node)) {
      const { inputs } = node;
      for (let at = inputs.length - 1; at >= 0; at--)
        if (!isDone(inputs[at])) waiting.push(inputs[at]);
      if (waiting.length > height) continue;
      ordered.add(node);
    }
    waiting.pop();
  }
  return [...ordered];
}

function isPlain({ type }: Field): boolean {
  return !["vector", "array", "binary", "other"].includes(type.kind);
}

/** The plan with other outputs, and only the inputs and columns that are still needed. */
export function withOutputs(plan: Plan, outputs: readonly PlanColumn[]): Plan {
  const nodes = new Set(nodesOf(rootsOf({ outputs, guards: plan.guards })));
  const read = new Set([...nodes].flatMap((node) => (node.kind === "input" ? node.name : [])));
  const unknown = new Set<Node>();
  for (const node of nodesOf(plan.columns.flatMap(({ value, missing }) => [value, missing]))) {
    const isUnread = node.kind === "input" && !read.has(node.name);
    if (isUnread || node.inputs.some((input) => unknown.has(input))) unknown.add(node);
  }
  const isComputed = (node: Node): boolean =>
    nodes.has(node) ||
    (node.kind === "pick" && outputs.some(({ value }) => value === node.inputs[0]));
  return {
    ...plan,
    inputs:
      read.size > 0
        ? plan.inputs.filter(({ name }) => read.has(name))
        : plan.inputs.toSorted((a, b) => Number(isPlain(b)) - Number(isPlain(a))).slice(0, 1),
    outputs,
    columns: plan.columns.filter(
      ({ value, missing }) => !unknown.has(value) && !unknown.has(missing),
    ),
    targets: plan.targets.filter((target) => nodesOfTarget(target).some(isComputed)),
  };
}

/** Every node that the plan names, so that a rewrite leaves none behind. */
export function allRootsOf(plan: Plan): Node[] {
  return [
    ...rootsOf(plan),
    ...plan.columns.flatMap(({ value, missing }) => [value, missing]),
    ...plan.targets.flatMap(nodesOfTarget),
  ];
}

/** The nodes from which those that `isReader` picks are computed. */
export function nodesBefore(roots: readonly Node[], isReader: (node: Node) => boolean): Set<Node> {
  const readers = nodesOf(roots).filter(isReader);
  return new Set(nodesOf(readers.flatMap(({ inputs }) => inputs)));
}
