import type { Contract, Sentinels, TensorRules } from "@pipeport/contract";
import { InputError, quote, suggestion } from "@pipeport/errors";
import {
  type Dimension,
  describeValueType,
  type Model,
  requiredInputs,
  type ValueInfo,
} from "@pipeport/onnx-tools";
import { type DataType, type Field, type Schema, types } from "@pipeport/table";
import { ELEMENTS, type Element } from "./elements.js";

/** From each model input to its column, or to a list of columns that are its slots. */
export type FeedDict = Readonly<Record<string, string | readonly string[]>>;

/** One input of a graph, and what feeds it. */
export interface Port {
  readonly name: string;
  readonly element: Element;
  readonly columns: readonly string[];
  /** The shape of what one row gives. Undefined where even its rank is unknown. */
  readonly shape?: readonly Dimension[];
  /** The shape of the input itself. */
  readonly fullShape?: readonly Dimension[];
  /** The model has a value for it, which serves a row that gives null. */
  readonly hasDefault: boolean;
  /** It has a default, and is fed only if there is a column of its name. */
  readonly isOptional: boolean;
  /** The input has no batch axis, so rows can run together only where they agree on it. */
  readonly isShared: boolean;
  /** The column's type in a converted file, which also says how null is fed. */
  readonly declared?: Declared;
}

interface Declared extends Pick<TensorRules, "nullString" | "hasFeatures"> {
  readonly type: DataType;
  readonly sentinels: Sentinels;
}

export interface Ports {
  readonly ports: readonly Port[];
  /** The batch axis: a number where every batch must have just that many rows. */
  readonly batch: Dimension;
}

/** The inputs that may be fed. Before IR version 4, weights were listed as inputs, and none could. */
function feedable({ graph, irVersion }: Model): readonly ValueInfo[] {
  return irVersion < 4 ? requiredInputs(graph) : graph.inputs;
}

export function checkFeedDict(model: Model, feedDict: FeedDict, source: string): void {
  const names = feedable(model).map(({ name }) => name);
  const stranger = Object.keys(feedDict).find((name) => !names.includes(name));
  if (stranger === undefined) return;
  throw new InputError(
    `${source} has no input ${quote(stranger)}. ${suggestion(stranger, names)} ` +
      "A feed goes from the model's input to the column.",
  );
}

/** `whole` names the inputs of which each row gives all, with no batch axis. */
export function portsOf(
  model: Model,
  feedDict: FeedDict,
  contract?: Contract,
  whole: ReadonlySet<string> = new Set(),
): Ports {
  const required = new Set(requiredInputs(model.graph).map(({ name }) => name));
  const inputs = feedable(model).flatMap(({ name, type }) => {
    const element = type?.kind === "tensor" ? ELEMENTS[type.element] : undefined;
    const hasDefault = !required.has(name);
    if (type?.kind !== "tensor" || !element) {
      if (hasDefault && !Object.hasOwn(feedDict, name)) return [];
      const described = describeValueType(type);
      throw new InputError(`No column can feed the input ${quote(name)}, a ${described}.`);
    }
    // Some exporters write a size that is not fixed as -1 or 0.
    const shape = type.shape?.map((size) => (Number(size) <= 0 ? undefined : size));
    return { name, element, shape, hasDefault };
  });
  const firsts = inputs
    .filter(({ name, hasDefault }) => !hasDefault && !whole.has(name))
    .flatMap(({ shape }) => (shape ?? [undefined]).slice(0, 1));
  const free = firsts.filter((size) => typeof size !== "number");
  const batch = free.length > 0 ? free[0] : (firsts[0] ?? 1);
  const declared = new Map(contract?.inputs.map(({ name, type }) => [name, type]));
  const rules = contract?.tensors;
  const ports = inputs.map(({ name, element, shape, hasDefault }): Port => {
    const isOther = typeof shape?.[0] === "number" && shape[0] !== batch;
    const isShared = whole.has(name) || shape?.length === 0 || isOther;
    const type = declared.get(name);
    return {
      name,
      element,
      columns: Object.hasOwn(feedDict, name) ? [feedDict[name]].flat() : [name],
      shape: isShared ? shape : shape?.slice(1),
      fullShape: shape,
      isShared,
      hasDefault,
      isOptional: hasDefault && !Object.hasOwn(feedDict, name),
      declared: rules && type && { ...rules, type, sentinels: rules.sentinels.get(name) ?? {} },
    };
  });
  return { ports, batch };
}

/** The ports that these columns feed: all but the optional ones that have no column. */
export function portsFed(ports: readonly Port[], has: (column: string) => boolean): Port[] {
  return ports.filter(({ isOptional, name }) => !isOptional || has(name));
}

/** How many items a shape holds, where all its sizes are fixed. */
export function fixedSize(shape: readonly Dimension[] | undefined): number | undefined {
  if (!shape?.every((size) => typeof size === "number")) return undefined;
  return shape.reduce((product, size) => product * size, 1);
}

/**
 * The columns to read. A tensor of fixed shape may come nested or flat, so `sampled` is asked how
 * deep the file's own arrays are.
 */
export function inputSchema(ports: readonly Port[], sampled: () => Schema = () => []): Schema {
  const fields = ports.flatMap((port): Field[] => {
    const { columns, declared, shape } = port;
    // A float is rounded as it is fed, so that a column which feeds two inputs loses nothing.
    const scalar = port.element.column.kind === "float" ? types.double : port.element.column;
    if (columns.length > 1) return columns.map((name) => ({ name, type: scalar }));
    const [name] = columns;
    if (declared?.hasFeatures) return [{ name, type: featureType(scalar, port, sampled()) }];
    if (declared) return [{ name, type: declared.type }];
    const size = fixedSize(shape);
    const mayVary = !shape || size === 1 || shape.length > 1;
    const seen = sampled().find((at) => at.name === name)?.type;
    if (seen && mayBeWhole(port, seen)) return [{ name, type: nested(scalar, depthOf(seen)) }];
    const usual = size === 1 ? 0 : (shape?.length ?? 0);
    const isShown = seen && seen.kind !== "string" && mayVary && shape?.length !== 0;
    const depth = isShown ? depthOf(seen) : usual;
    const isVector = depth === 1 && size !== undefined && scalar.kind === "double";
    return [{ name, type: isVector ? { kind: "vector", size } : nested(scalar, depth) }];
  });
  return [...new Map(fields.map((field) => [field.name, field])).values()];
}

/** Whether a column's values are as deep, or as long, as the input with its first axis. */
export function mayBeWhole(
  { fullShape, shape, isShared, declared }: Port,
  type: DataType,
): boolean {
  if (isShared || declared || !fullShape) return false;
  const size = fixedSize(fullShape);
  const isAllOfIt = type.kind === "vector" && type.size === size && size !== fixedSize(shape);
  return isAllOfIt || depthOf(type) === fullShape.length;
}

/** A feature is read as deep as the file has it. Text may be a word, or spell a list of numbers. */
function featureType(scalar: DataType, { columns, shape = [] }: Port, sample: Schema): DataType {
  const seen = sample.find(({ name }) => name === columns[0])?.type;
  const isShown = seen && (seen.kind !== "string" || scalar.kind === "string");
  return nested(scalar, isShown ? depthOf(seen) : shape.length);
}

export function nested(element: DataType, depth: number): DataType {
  return depth === 0 ? element : { kind: "array", element: nested(element, depth - 1) };
}

export function depthOf(type: DataType): number {
  if (type.kind === "vector") return 1;
  return type.kind === "array" ? 1 + depthOf(type.element) : 0;
}
