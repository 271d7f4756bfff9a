import type { Contract } from "@pipeport/contract";
import { InputError, quote, RefusalError, suggestion } from "@pipeport/errors";
import {
  columnOf,
  type Guard,
  type Node,
  ops,
  type Plan,
  type PlanColumn,
  type Predicted,
  type Target,
  withOutputs,
} from "@pipeport/plan";
import type { Schema } from "@pipeport/table";
import { describeObstacle, Findings, type Obstacle } from "./faults.js";
import { slotName } from "./inputs.js";
import { targetNames } from "./mining-schema.js";
import type { Prediction } from "./models/prediction.js";
import { isHeldAlike } from "./own-file.js";
import { isModel } from "./standard/grammar.js";
import { withCountsJoined } from "./text/text-index.js";
import { DATA_TYPES, isMissing, type Value } from "./value.js";
import type { Element } from "./xml.js";

export interface Output {
  readonly name: string;
  readonly value: Value;
  /** Whether it is given when nothing is selected. */
  readonly isFinal: boolean;
}

interface Parts {
  readonly version: string;
  readonly producer?: string;
  readonly description?: string;
  readonly root: Element;
  readonly inputs: Schema;
  readonly guards: readonly Guard[];
  readonly outputs: readonly Output[];
  readonly classes: readonly string[];
  readonly prediction: Prediction;
  /** Every derived and output field. */
  readonly fields: ReadonlyMap<string, Value>;
  /** The fields that cannot be computed. */
  readonly blocked: ReadonlyMap<string, Obstacle>;
  /** Whether the default outputs are the pipeline's columns, and not the file's fields. */
  readonly gathers: boolean;
  readonly warnings: readonly string[];
  /** What pipeport recorded in it. */
  readonly contract?: Contract;
  /** Where each output is null and not NaN, if the file says. */
  readonly nulls: ReadonlyMap<string, Node>;
}

/** A PMML file that has been read. */
export class PmmlModel {
  /** @internal */
  constructor(readonly parts: Parts) {}

  /**
   * The plan for some of the file's fields. A name that is no field gathers the fields `name(...)`
   * or `name[i]` into a vector. The default is the target and the final output fields.
   */
  plan(select: readonly string[] = []): Plan {
    const { inputs, fields, description, contract } = this.parts;
    const names = select.length > 0 ? [...new Set(select)] : this.#defaultNames();
    const values = names.map((name) => this.#value(name));
    const when = ops.anyOf(values.map(({ invalid }) => invalid));
    const reason = "a function has no result for this row's values";
    const guards = [...this.parts.guards, { when, status: "invalid", reason } as const];
    const outputs = names.map((name, at) => this.#column(name, values[at]));
    const engine = /fitted by (.+)$/.exec(description ?? "")?.[1];
    const plan: Plan = {
      inputs,
      outputs: [],
      guards: guards.filter((guard) => !ops.is(guard.when, 0)),
      columns: [...fields].map(([name, value]) => toColumn(name, value)),
      origins: new Map(),
      targets: this.#targets(outputs, engine),
      engine,
      timeZone: contract?.timeZone,
    };
    return withCountsJoined(withOutputs(plan, outputs));
  }

  /** Nothing for a file of features alone, or whose prediction cannot be computed. */
  predicted(): Predicted[] {
    return new Findings().attempt("", () => this.#predicted()) ?? [];
  }

  #predicted(): Predicted[] {
    const { prediction, contract, root } = this.parts;
    if (contract?.targets.length === 0) return [];
    // Where thresholds decide, the last model of a file of ours has only the decision.
    const own = contract?.targets[0].probability?.column;
    const names = targetNames(root);
    const each =
      names.length > 1
        ? names.flatMap((name) => prediction.byTarget?.get(name) ?? [])
        : [prediction];
    return each.map(({ value, distribution }) => ({
      prediction: value().node,
      classes: distribution?.classes,
      probability: (own === undefined ? distribution?.probabilities() : this.#value(own))?.node,
    }));
  }

  /** Whether `plan` can select this name. */
  has(name: string): boolean {
    return [...this.parts.fields.keys()].some((field) => field === name || isPartOf(field, name));
  }

  /** The kinds of model in the file, outermost first, with how many there are of each. */
  modelCounts(): Map<string, number> {
    const counts = new Map<string, number>();
    const visit = (model: Element): void => {
      counts.set(model.name, (counts.get(model.name) ?? 0) + 1);
      const parents = model.find("Segmentation")?.children ?? [model];
      for (const { children } of parents) children.filter(isModel).forEach(visit);
    };
    visit(this.parts.root);
    return counts;
  }

  /** An output of ours has the type and the nulls that the engine gave it. In any other, missing is null. */
  #column(name: string, value: Value): PlanColumn {
    const { contract, nulls, gathers } = this.parts;
    const column = toColumn(name, value);
    const isScalar = value.node.type !== "tokens" && value.node.width === undefined;
    if (!gathers) return isScalar ? { ...column, missing: isMissing(value) } : column;
    const own = contract?.outputs.find((field) => field.name === name)?.type;
    if (!own) return column;
    const type = isHeldAlike(own, column.type) ? own : column.type;
    const hasNaN = !isScalar || type.kind === "double" || type.kind === "float";
    return { ...column, type, missing: nulls.get(name) ?? (hasNaN ? ops.FALSE : isMissing(value)) };
  }

  /** Only those whose prediction is an index, as that means nothing without its classes. */
  #targets(outputs: readonly PlanColumn[], engine = ""): Target[] {
    const { contract, classes, fields } = this.parts;
    const isIndex = (name: string): boolean =>
      engine.startsWith("spark") && fields.has(`pmml(${name})`);
    const recorded =
      contract?.targets ??
      outputs
        .filter(({ name }) => isIndex(name))
        .map(({ name }) => ({
          name,
          classes,
          predictionIs: "index",
          prediction: { column: name },
        }));
    return recorded.flatMap(({ name, classes, predictionIs, prediction }) => {
      const output = outputs.find((each) => each.name === prediction?.column);
      const isFit = output && predictionIs === "index" && output.value.width === undefined;
      return isFit ? { name, classes, predictionIs, prediction: output.value } : [];
    });
  }

  #defaultNames(): string[] {
    const names = this.parts.outputs.filter(({ isFinal }) => isFinal).map(({ name }) => name);
    if (!this.parts.gathers) return [...new Set(names)];
    const isSlot = (name: string): boolean =>
      this.parts.outputs.some((output) => output.name === name && output.value.type === "double");
    const columns = names
      .filter((name) => !names.some((other) => name === `pmml(${other})`))
      .map((name) =>
        isSlot(name) ? (slotName(name)?.base ?? this.#classBase(name) ?? name) : name,
      );
    return [...new Set(columns)];
  }

  /** `probability` for `probability(left)`, where "left" is a class. */
  #classBase(name: string): string | undefined {
    const label = this.parts.classes.find((candidate) => name.endsWith(`(${candidate})`));
    return label === undefined ? undefined : name.slice(0, -label.length - 2);
  }

  #value(name: string): Value {
    const { outputs, fields } = this.parts;
    const named = outputs.findLast((output) => output.name === name)?.value ?? fields.get(name);
    const isPart = (part: string): boolean => isPartOf(part, name);
    const blockers = [...this.parts.blocked]
      .filter(([field]) => !named && (field === name || isPart(field)))
      .map(([field, obstacle]) => ({ subject: quote(field), cause: describeObstacle(obstacle) }));
    if (blockers.length > 0) throw new RefusalError(`give ${quote(name)}`, blockers);
    const finals = outputs.filter((output) => output.isFinal && isPart(output.name));
    if (
      named &&
      (finals.length === 0 || outputs.some((output) => output.name === name && output.isFinal))
    )
      return named;
    const parts =
      finals.length > 0
        ? finals.map(({ value }) => value)
        : [...fields].filter(([part]) => isPart(part)).map(([, value]) => value);
    if (parts.length === 0 || parts.some(({ type }) => type === "string")) {
      const known = outputs.map((output) => output.name);
      throw new InputError(`The file has no field ${quote(name)}. ${suggestion(name, known)}`);
    }
    const invalid = ops.anyOf(parts.map((part) => part.invalid));
    return { node: ops.concat(parts.map(({ node }) => node)), type: "double", invalid };
  }
}

function isPartOf(field: string, vector: string): boolean {
  return (
    slotName(field)?.base === vector || (field.startsWith(`${vector}(`) && field.endsWith(")"))
  );
}

function toColumn(name: string, value: Value): PlanColumn {
  const { node, type } = value;
  if (node.type === "tokens") return { name, ...columnOf(node) };
  if (node.width !== undefined) {
    return { name, type: { kind: "vector", size: node.width }, value: node, missing: ops.FALSE };
  }
  // A missing double is given as NaN, as ONNX gives it.
  const missing = type === "double" || type === "float" ? ops.FALSE : isMissing(value);
  return { name, type: DATA_TYPES[type], value: node, missing };
}
