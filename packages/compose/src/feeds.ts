/** The joint: the pipeline's columns, as the network's inputs take them. */
import { InputError, quote, RefusalError } from "@pipeport/errors";
import { ELEMENTS } from "@pipeport/onnx-scorer";
import {
  type Dimension,
  describeValueType,
  ELEMENT_TYPES,
  type ElementType,
  type Graph,
  GraphBuilder,
  renameValues,
  type ValueInfo,
} from "@pipeport/onnx-tools";
import { columnOf, type Guard, type Node, ops, type PlanColumn } from "@pipeport/plan";
import { describeType } from "@pipeport/table";
import { describeSlots, type SlotRun, slotSources } from "./slot-sources.js";

/** One input of the network, and what the pipeline gives it. */
export interface Feed {
  readonly input: string;
  readonly element: ElementType;
  /** Of one row. */
  readonly shape: readonly number[];
  /** All its slots, as one more column of the pipeline. */
  readonly column: PlanColumn;
  /** The rows whose values the input cannot hold. */
  readonly guards: readonly Guard[];
  readonly slots: readonly SlotRun[];
}

const MOST_RUNS_LISTED = 200;

export function feedOf({ name: input, type }: ValueInfo, columns: readonly PlanColumn[]): Feed {
  const taker = `the network's input ${quote(input)}, a ${describeValueType(type)},`;
  const element = type?.kind === "tensor" ? ELEMENTS[type.element] : undefined;
  if (type?.kind !== "tensor" || !element || type.shape?.length === 0) {
    const cause = "is no tensor with a row for each row of the pipeline";
    throw new RefusalError("compose", [{ subject: taker, cause }]);
  }
  const isText = type.element === "string";
  const wanted = isText ? "text" : "number";
  const mismatch = columns.find(({ value }, at) => value.type !== wanted || (isText && at > 0));
  if (mismatch) {
    const kind = isText ? "one string" : "numbers";
    const given = `${quote(mismatch.name)}, whose type is ${describeType(mismatch.type)}`;
    throw new InputError(`Cannot feed ${given}: ${taker} takes ${kind}.`);
  }

  const value = isText ? columns[0].value : ops.concat(columns.map((column) => column.value));
  const names = columns.map(({ name }) => quote(name)).join(", ");
  const slots = slotSources(value);
  const shape = rowShape(type.shape?.slice(1) ?? [undefined], ops.widthOf(value));
  if (!shape) {
    const lines = slots.map((run) => `  ${describeSlots(run).padStart(4)}  ${run.source}`);
    const more = lines.length > MOST_RUNS_LISTED ? ["  ..."] : [];
    const problem = `Cannot feed ${names}: ${taker} does not fit its ${ops.widthOf(value)} slots.`;
    throw new InputError([problem, ...lines.slice(0, MOST_RUNS_LISTED), ...more].join("\n"));
  }

  // A null number goes in as NaN, where the input can hold that.
  const nullable = columns.filter((column) => isText || column.value.width !== undefined);
  const faults: [Node, string][] = [
    [ops.or(...nullable.map(({ missing }) => missing)), `${names} is null`],
    [isBeyond(value, element.range), `${names} holds a number that is no ${type.element}`],
  ];
  const guards = faults
    .filter(([when]) => !ops.is(when, 0))
    .map(([when, reason]): Guard => ({ when, status: "invalid", reason }));
  const column = { ...columnOf(value), name: `feed(${input})` };
  return { input, element: type.element, shape, column, guards, slots };
}

/** The shape in which a row's slots fill the input. One size that is not fixed takes the rest. */
function rowShape(declared: readonly Dimension[], width: number): number[] | undefined {
  const fixed = declared.filter(isFixed);
  const rest = width / fixed.reduce((product, size) => product * size, 1);
  const freeCount = declared.length - fixed.length;
  const fits = rest === 1 || (freeCount === 1 && Number.isInteger(rest));
  return fits ? declared.map((size) => (isFixed(size) ? size : rest)) : undefined;
}

/** Some exporters write a size that is not fixed as -1 or 0. */
export function isFixed(size: Dimension): size is number {
  return typeof size === "number" && size > 0;
}

function isBeyond(value: Node, range: readonly [bigint, bigint] | undefined): Node {
  if (!range) return ops.FALSE;
  const isWhole = ops.equal(ops.math("floor", value), value);
  const [least, limit] = [Number(range[0]), Number(range[1] + 1n)];
  return ops.any(ops.not(ops.and(isWhole, ops.atLeast(value, least), ops.less(value, limit))));
}

/** The name that a value of the network has in the composed file. */
export function networkValue(name: string): string {
  return `network/${name}`;
}

/** Casts and reshapes each feed's column for its input. */
export function jointGraph(feeds: readonly Feed[]): Graph {
  const graph = new GraphBuilder();
  const fed = feeds.map(({ element, shape, column: { name } }) => {
    // A row that has no answer comes as NaN. As an index, that would fail the whole batch.
    const safe = ELEMENTS[element]?.range
      ? graph.op("Where", [graph.op("IsNaN", [name]), graph.constant("double", 0), name])
      : name;
    const isCast = element !== "double" && element !== "string";
    const cast = isCast ? graph.op("Cast", [safe], { to: ELEMENT_TYPES[element] }) : safe;
    return graph.op("Reshape", [cast, graph.constant("int64", [-1, ...shape])]);
  });
  const inputs = feeds.map(({ column: { name } }) => ({ name }));
  const built = graph.build(
    "joint",
    inputs,
    fed.map((name) => ({ name })),
  );
  return renameValues(built, new Map(fed.map((name, at) => [name, networkValue(feeds[at].input)])));
}
