import { isConstant, type Node, type NodeOf, ops } from "@pipeport/plan";
import type { Translation } from "./translation.js";
import type { Writer } from "./writer.js";
import { element } from "./xml.js";

/**
 * `y + rise * (x - start) / run`, with each constant looked up by the piece that x falls in, as a
 * `NormContinuous`. Scorers round that differently, so it must be the last stage that computes it.
 */
export function interpolation(node: NodeOf<"arithmetic">, writer: Writer): Translation | undefined {
  if (writer.stage !== writer.target?.stage) return undefined;
  const [height, gain] = operandsOf(node, "add");
  const [product, run] = operandsOf(gain, "divide");
  const [rise, offset] = operandsOf(product, "multiply");
  const [x, start] = operandsOf(offset, "subtract");
  const piece = start?.inputs[0];
  if (!x || piece?.kind !== "bucket" || piece.inputs[0] !== x) return undefined;
  const [xs, ys, rises, runs] = [start, height, rise, run].map((each) => valuesOf(each, piece));
  const isLine =
    [ys, rises, runs].every(({ length }) => length === xs.length) &&
    xs.length === piece.bounds.length &&
    piece.bounds.every((bound, at) => bound === xs[at]) &&
    runs
      .slice(0, -1)
      .every(
        (size, at) => size > 0 && size === xs[at + 1] - xs[at] && rises[at] === ys[at + 1] - ys[at],
      );
  const source = xs.length > 1 && isLine && unclamped(x, xs[0], xs[xs.length - 1]);
  if (!source) return undefined;
  const field = writer.field(source);
  const attributes = {
    field: writer.fields.nameOf(field),
    mapMissingTo: ys[ys.length - 1],
    outliers: "asExtremeValues",
  };
  const points = xs.map((orig, at) => element("LinearNorm", { orig, norm: ys[at] }));
  return { expression: element("NormContinuous", attributes, points), reads: [field] };
}

function operandsOf(node: Node | undefined, operator: string): readonly (Node | undefined)[] {
  return node?.kind === "arithmetic" && node.operator === operator ? node.inputs : [];
}

/** One for each piece. The first key stands for what lies below them all. */
function valuesOf(table: Node | undefined, piece: Node): number[] {
  if (table?.kind !== "lookUp" || table.inputs[0] !== piece) return [];
  return table.keys.every((key, at) => key === at) ? table.values.slice(1).map(Number) : [];
}

/** The value that `x` holds between two bounds, with NaN taken as the higher. */
function unclamped(x: Node, lowest: number, highest: number): Node | undefined {
  const isFilled = x.kind === "choose" && x.inputs[0].kind === "test";
  const upper = isFilled && ops.is(x.inputs[1], highest) ? x.inputs[2] : x;
  const lower = replacedBy(upper, highest);
  return lower && replacedBy(lower, lowest);
}

/** The value that a node gives unless that is beyond `bound`. */
function replacedBy(node: Node, bound: number): Node | undefined {
  const [test, value, rest] = node.inputs;
  const isBounded = node.kind === "choose" && test.kind === "compare" && ops.is(value, bound);
  return isBounded && test.inputs.some((at) => isConstant(at) && at.value === bound)
    ? rest
    : undefined;
}
