import { type ElementType, sizeOf } from "@pipeport/onnx-tools";
import { type Call, groups, type Operations, type Outputs } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import type { Session } from "../convert/session.js";
import { type Dense, elementOfType, refined, Unsupported } from "../convert/values.js";
import type { StaticShape } from "../format/tensors.js";
import { equal } from "./arithmetic.js";
import { anyOf } from "./reductions.js";

/*
 * Nothing is parsed. Each feature becomes an input by the rules for a column: a number is a double,
 * and NaN or the null string stands for what is missing and pads what is short.
 */

export const EXAMPLES: Operations = {
  ParseExample(call, g) {
    const [sparse, dense] = ["Nsparse", "Ndense"].map((name) => call.attributes.integer(name));
    const keys = call.tensors(2, 2 + sparse + dense).flatMap((_, at) => textsAt(call, 2 + at));
    return parse(call, g, keys.slice(0, sparse), keys.slice(sparse), 2 + keys.length);
  },
  ParseExampleV2: (call, g) => parse(call, g, textsAt(call, 2), textsAt(call, 3), 5),
};

/** A feature as it is fed. */
interface Column {
  readonly input: Dense;
  /** As `[rows, items]`, with TensorFlow's type. */
  readonly values: Dense;
  readonly isPresent: Dense;
  /** Present, and no value of its type. */
  readonly isUnfit?: Dense;
}

function textsAt(call: Call, at: number): string[] {
  return Array.from<unknown, string>(call.constant(at).data, String);
}

function parse(
  call: Call,
  g: Emitter,
  sparseKeys: readonly string[],
  denseKeys: readonly string[],
  firstDefault: number,
): Outputs {
  const { attributes, frame } = call;
  const { session } = frame;
  const records = call.tensor(0);
  if (g !== session.g || !session.inputs.has(records.name) || records.shape?.length === 0) {
    throw new Unsupported("parses other records than the batch that is fed");
  }
  session.parsedInputs.add(records.name);
  const [sparseTypes, denseTypes] = ["sparse_types", "Tdense"].map((name) =>
    attributes.types(name).map(elementOfType),
  );
  const sparse = sparseKeys.map((key, at) => sparseFeature(session, key, sparseTypes[at]));
  const shapes = attributes.shapes("dense_shapes");
  const dense = denseKeys.map((key, at) =>
    denseFeature(session, key, denseTypes[at], shapes[at] ?? [], call.tensor(firstDefault + at)),
  );
  return groups({
    sparse_indices: sparse.map(({ indices }) => indices),
    sparse_values: sparse.map(({ values }) => values),
    sparse_shapes: sparse.map(({ shape }) => shape),
    dense_values: dense,
  });
}

function columnOf(session: Session, key: string, element: ElementType, shape: StaticShape): Column {
  const { g, options } = session;
  const input = session.input(key, element === "string" ? element : "double", [
    undefined,
    ...shape,
  ]);
  const items = g.op("Flatten", [input], { axis: 1 });
  if (element === "string") {
    const isMissing = equal(g, items, g.scalar("string", options.nullString));
    return { input, values: items, isPresent: g.op("Not", [isMissing]) };
  }
  const isPresent = g.op("Not", [g.op("IsNaN", [items])]);
  if (element === "float") {
    // ONNX Runtime's Where would lose the sign of a zero.
    const factors = g.op("Where", [
      g.op("Equal", [items, options.nanSentinel]),
      g.scalar("double", Number.NaN),
      1,
    ]);
    return { input, values: g.cast(g.op("Mul", [items, factors]), element), isPresent };
  }
  // From 2^53 on, a double may be the rounding of another integer.
  const isExact = g.op("And", [
    g.op("Equal", [g.op("Floor", [items]), items]),
    g.op("Less", [g.op("Abs", [items]), 2 ** 53]),
  ]);
  const values = g.long(g.op("Where", [isExact, items, 0]));
  return { input, values, isPresent, isUnfit: g.op("Xor", [isPresent, isExact]) };
}

function anyInRow(g: Emitter, flags: Dense): Dense {
  return anyOf(g, flags, g.vector([1]));
}

function register(session: Session, { input, values, isUnfit }: Column, fault?: Dense): void {
  const { g } = session;
  const unfit = isUnfit && anyInRow(g, isUnfit);
  const isInvalid = unfit && fault ? g.op("Or", [unfit, fault]) : (unfit ?? fault);
  session.features.push({ input, element: values.element, isInvalid });
}

/** Some counts, of which the greatest is how many items the longest row has. */
function endsOf(g: Emitter, { isPresent }: Column): Dense {
  const ends = g.op("Mul", [g.long(isPresent), g.op("Add", [g.count(g.size(isPresent, 1)), 1])]);
  return g.vector([0, g.reshape(ends, [-1])]);
}

function sparseFeature(
  session: Session,
  key: string,
  element: ElementType,
): Record<"indices" | "values" | "shape", Dense> {
  const { g, options } = session;
  const column = columnOf(session, key, element, options.depths?.get(key) === 0 ? [] : [undefined]);
  register(session, column);
  const indices = g.op("Transpose", [g.op("NonZero", [column.isPresent])]);
  return {
    indices,
    values: g.op("Compress", [column.values, g.reshape(column.isPresent, [-1])]),
    shape: g.vector([g.size(column.input, 0), g.room(endsOf(g, column))]),
  };
}

/** An empty `fallback` says that the feature is required. A first size that is open is padded. */
function denseFeature(
  session: Session,
  key: string,
  element: ElementType,
  shape: StaticShape,
  fallback: Dense,
): Dense {
  const { g } = session;
  const sizes = shape.map((size) => size ?? -1);
  const isOpen = sizes[0] === -1;
  const width = isOpen ? undefined : sizeOf(sizes);
  const column = columnOf(session, key, element, width === 1 ? [] : [width]);
  const { input, values, isPresent } = column;
  const shaped = (items: Dense): Dense =>
    refined(g.reshape(items, g.vector([g.size(input, 0), ...sizes])), ["N", ...shape]);
  if (isOpen) {
    register(session, column);
    const filled = g.where(isPresent, values, g.reshape(fallback, []));
    return shaped(
      g.op("Slice", [
        filled,
        [0],
        g.vector([g.op("ReduceMax", [endsOf(g, column)], { keepdims: 0 })]),
        [1],
      ]),
    );
  }
  const isGiven = anyInRow(g, isPresent);
  const isRequired = fallback.shape?.includes(0);
  // A NaN among floats is a value. Among other items, a gap makes the row too short.
  const gaps = anyInRow(g, g.op("Not", [isPresent]));
  const isShort = element === "float" || width === 1 ? undefined : g.op("And", [isGiven, gaps]);
  const isLacking = isShort ? gaps : g.op("Not", [isGiven]);
  register(session, column, isRequired ? isLacking : isShort);
  if (isRequired) return shaped(values);
  return shaped(g.where(g.op("Unsqueeze", [isGiven, [1]]), values, g.reshape(fallback, [-1])));
}
