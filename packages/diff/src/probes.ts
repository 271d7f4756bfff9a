import { probeRows } from "@pipeport/conformance";
import { InputError, quote } from "@pipeport/errors";
import { columnOf, inputColumn, type Node, ops, type Plan } from "@pipeport/plan";
import { describeType, type Field, isIntegral, isNumeric, Table } from "@pipeport/table";
import type { Both } from "./answers.js";
import { isNumber } from "./changes.js";
import type { Side } from "./side.js";

/** A graph shows no thresholds, so its numbers are tried at each of these sizes. */
const SIZES = [-100, -10, -1, 0.01, 0.1, 0.5, 2, 5, 10, 20, 50, 100, 1e3, 1e4, 1e5, 1e6];

/** Rows that try the categories and the thresholds of both models, in each one's own types. */
export function sharedProbes(sides: Both<Side>): Both<Table> {
  const plans = sides.map((side) => side.compiled?.plan ?? outlineOf(side));
  const inputs = new Map<string, Field>();
  for (const field of sides.flatMap(({ scorer }) => scorer.inputs))
    inputs.set(field.name, narrower(inputs.get(field.name) ?? field, field));
  const rows = probeRows({
    ...plans[0],
    inputs: [...inputs.values()],
    outputs: plans.flatMap(({ outputs }, side) =>
      outputs.map((output) => ({ ...output, name: `${side} ${output.name}` })),
    ),
    guards: plans.flatMap(({ guards }) => guards),
  });
  const tableFor = ({ scorer }: Side): Table => {
    const columns = scorer.inputs.map(({ name }) => rows.column(name));
    return new Table(scorer.inputs, columns, rows.rowCount);
  };
  return [tableFor(sides[0]), tableFor(sides[1])];
}

/** The type whose values both models take. */
function narrower(a: Field, b: Field): Field {
  const [first, second] = [a, b].map(({ type }) => describeType(type));
  if (first === second) return a;
  if (isNumber(a) && isNumber(b))
    return a.type.kind === "boolean" ||
      (isIntegral(a.type) && isNumeric(b.type)) ||
      b.type.kind === "double"
      ? a
      : b;
  throw new InputError(
    `${quote(a.name)} is ${first} in the old model and ${second} in the new, so no probe suits both. Give rows with --input.`,
  );
}

function noProbes({ name, type }: Field): InputError {
  return new InputError(
    `No probes can be made for ${quote(name)}, which is ${describeType(type)}. Give rows with --input.`,
  );
}

/** A plan with as much of a graph as shows from outside. */
function outlineOf({ scorer }: Side): Plan {
  const shaped = scorer.inputs.find(({ type }) =>
    type.kind === "vector"
      ? type.size === undefined
      : type.kind === "array"
        ? type.element.kind !== "string"
        : ["other", "binary"].includes(type.kind),
  );
  if (shaped) throw noProbes(shaped);
  const marks = scorer.inputs.flatMap((field): Node | Node[] => {
    const [{ value }, categories] = [inputColumn(field), scorer.categories?.(field.name) ?? []];
    if (value.type === "text") return ops.indexOf(value, [...new Set(categories)], -1);
    return value.type === "number" ? ops.slotsOf(value).map((slot) => ops.bucket(slot, SIZES)) : [];
  });
  const outputs = marks.map((value, at) => ({ name: String(at), ...columnOf(value) }));
  return {
    inputs: scorer.inputs,
    outputs,
    guards: [],
    columns: [],
    origins: new Map(),
    targets: [],
  };
}
