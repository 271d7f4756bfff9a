import { type Blocker, quote } from "@pipeport/errors";
import type { Dimension, ElementType, Tensor } from "@pipeport/onnx-tools";
import type { Node } from "../format/graph.js";
import { dataTypeOf } from "../format/tensors.js";

export type Shape = readonly Dimension[];

/** What an edge of TensorFlow's graph becomes. */
export type Value = Dense | List | Variable | LookUpTable | Blocked;

/** A tensor of the ONNX graph, with what is known of it before the model runs. */
export interface Dense {
  readonly kind: "dense";
  readonly name: string;
  readonly element: ElementType;
  readonly shape?: Shape;
  readonly constant?: Tensor;
  /** The items of a short vector of sizes, of which some may be known. */
  readonly items?: Shape;
}

/** A TensorList or a TensorArray, as an ONNX sequence. */
export interface List {
  readonly kind: "list";
  readonly name: string;
  readonly element: ElementType;
  /** Of each item. */
  readonly shape?: Shape;
  /** Nothing has been put in it yet. */
  readonly isBlank?: boolean;
  /** The tensor that it was cut from, which is cheaper to read. */
  readonly stacked?: Dense;
}

/** Resources are filled while the model loads, and only read afterwards. */
export interface Variable {
  readonly kind: "variable";
  readonly node: Node;
  content?: Value;
}

export interface LookUpTable {
  readonly kind: "table";
  readonly name: string;
  readonly types: { readonly key: ElementType; readonly value: ElementType };
  content?: { readonly keys: Tensor; readonly values: Dense } | Blocked;
}

/**
 * What could not be converted. It flows on as any value does, so that it counts only if an output
 * needs it, and one refusal can list every cause. Reading it throws it.
 */
export class Blocked extends Error {
  readonly kind = "blocked";

  /** Each is under a key, so that one cause is told once however many nodes have it. */
  constructor(readonly blockers: ReadonlyMap<string, Blocker>) {
    super("blocked");
  }

  static among(values: readonly unknown[]): Blocked | undefined {
    const all = [...new Set(values.filter((value) => value instanceof Blocked))];
    if (all.length < 2) return all[0];
    return new Blocked(new Map(all.flatMap(({ blockers }) => [...blockers])));
  }
}

/** Thrown by an operation. The message is the rest of a sentence about its node. */
export class Unsupported extends Error {}

/** A node, or an input or output of the model. */
interface Subject {
  readonly op: string;
  readonly name: string;
}

export function blockedAt({ op, name }: Subject, cause: string): Blocked {
  const blocker = { subject: `the ${op} ${quote(name)}`, cause };
  return new Blocked(new Map([[`${op} ${cause}`, blocker]]));
}

/** What `make` gives, or else what stops it. */
export function attempt<Result>(subject: Subject, make: () => Result): Result | Blocked {
  try {
    return make();
  } catch (error) {
    if (error instanceof Blocked) return error;
    if (error instanceof Unsupported) return blockedAt(subject, error.message);
    throw error;
  }
}

export function elementOfType(code: number): ElementType {
  const { name, element } = dataTypeOf(code);
  if (!element) throw new Unsupported(`works on ${name}, which is not converted`);
  return element;
}

/** A variable stands for its content, as in TensorFlow 1. */
export function asDense(value: Value): Dense {
  if (value.kind === "dense") return value;
  if (value.kind === "blocked") throw value;
  if (value.kind !== "variable") throw new Unsupported(`takes a ${value.kind} as a tensor`);
  if (!value.content)
    throw new Unsupported(`reads ${quote(value.node.name)}, for which no value is saved`);
  return asDense(value.content);
}

export function asList(value: Value): List {
  if (value.kind === "list") return value;
  throw value.kind === "blocked" ? value : new Unsupported("takes a list of unknown making");
}

export function rankOf({ shape }: Dense): number {
  if (!shape) throw new Unsupported("takes a tensor whose rank is not known");
  return shape.length;
}

/** An axis counted from the front. */
export function axisOf(x: Dense, axis: number): number {
  return axis < 0 ? axis + rankOf(x) : axis;
}

export function fixedSize({ shape }: Dense, axis: number): number {
  const size = shape?.at(axis);
  if (typeof size === "number") return size;
  throw new Unsupported(`needs a fixed size on axis ${axis} of an input`);
}

export function numbersOf({ constant }: Dense): number[] | undefined {
  return constant && Array.from<unknown, number>(constant.data, Number);
}

export function isFloat({ element }: Dense): boolean {
  return element === "float" || element === "double";
}

/** The value, with whatever more a second source knows of its shape. */
export function refined(x: Dense, known: Shape | undefined): Dense {
  if (!known || x.constant || (x.shape && x.shape.length !== known.length)) return x;
  const shape = known.map((size, axis) => {
    const own = x.shape?.[axis];
    return typeof own === "number" || typeof size !== "number" ? (own ?? size) : size;
  });
  return { ...x, shape };
}

/** What holds for a value that has one of two shapes. */
export function eitherShape(a: Shape | undefined, b: Shape | undefined): Shape | undefined {
  if (!a || a.length !== b?.length) return undefined;
  return a.map((size, axis) => (size === b[axis] ? size : undefined));
}

/** The whole numbers from `start`, up to but without `end`. */
export function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, at) => start + at);
}
