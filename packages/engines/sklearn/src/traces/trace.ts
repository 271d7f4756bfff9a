/** A user's own function, from the operations that `pipeport/_sklearn/tracing` saw it make. */

import { type Node, ops } from "@pipeport/plan";
import { predicted, probabilityOf } from "../composites/members.js";
import {
  arrayOf,
  asArray,
  type Block,
  columnsOf,
  type Data,
  dtypeNamed,
  taken,
} from "../data/data.js";
import { containerOf } from "../data/input.js";
import { vet } from "../data/matrix.js";
import type { Held, Saved } from "../dump/values.js";
import type { Method, Reader, Scope } from "../scope.js";
import { isTrue, ON_ANYTHING, ON_NUMBERS } from "./numbers.js";
import { scalarOf, WITH_PARAMS } from "./texts.js";
import { ON_TIMES } from "./times.js";

export const STAND_IN_REMEDY =
  "Give pipeport.export a function that computes the same with NumPy's or pandas' everyday operations: stand_ins={path: function}.";

export const traced: Reader = {
  takesAnyColumns: true,
  transform: replay("transform_trace", "func"),
  inverse: replay("inverse_transform_trace", "inverse_func"),
};

/** The places of the columns that a step's trace reads, if it has one. */
export function placesRead(saved: Saved): Set<number> | undefined {
  const trace = saved.find("transform_trace");
  const steps = trace?.find("steps")?.list();
  if (!trace || !steps || saved.is("validate", true)) return undefined;
  const guards = trace.get("guards").list();
  const live = new Set([
    ...trace.get("outputs").numbers(),
    ...guards.map((own) => own.get("when").number()),
  ]);
  for (const at of live)
    for (const operand of steps[at]?.get("of").numbers() ?? []) live.add(operand);
  return new Set([...live].flatMap((at) => steps[at]?.find("place")?.number() ?? []));
}

/** A FunctionTransformer whose `param` is None changes nothing. */
function replay(attribute: string, param: string): Method<Data> {
  return (saved, given, scope) => {
    const data = saved.is("validate", true) ? vet(asArray(given), scope, false) : given;
    const trace = saved.find(attribute);
    if (!trace && saved.state.get(param) === null) return data;
    if (!trace) throw saved.error("was never run, as a step before it raises on these rows.");
    const [error, failure] = [trace.find("error"), trace.find("failure")];
    if (error) throw saved.error(`raises on these rows, and may not be fitted. ${error.text()}`);
    if (failure)
      throw scope.refusal(
        `cannot be traced: ${failure.text()}`,
        STAND_IN_REMEDY.replace("path", JSON.stringify(saved.path)),
      );
    const steps = trace.get("steps").list();
    const outputs = [...trace.get("outputs").numbers()];
    const container = containerOf(trace);
    const places = outputs.flatMap((at) => steps[at]?.find("place")?.number() ?? []);
    // Making a sparse matrix dense leaves its vectors whole.
    if (given.container === "sparse" && places.length === outputs.length)
      return { ...taken(data, places), container };
    const inputs = columnsOf(data);
    const valueAt = evaluator(saved, steps, inputs, scope);
    for (const guard of trace.get("guards").list()) {
      const mark = guard.get("raises").value === true ? "reject" : "unsupported";
      scope[mark](isTrue(valueAt(guard.get("when").number())), guard.get("condition").text());
    }
    const blocks = trace
      .get("columns")
      .list()
      .map((column, at) => {
        const source = inputs[steps[outputs[at]].find("place")?.number() ?? -1];
        return blockOf(valueAt(outputs[at]), column, source);
      });
    return { container, blocks };
  };
}

/** Only what an output or a guard needs is lowered. */
function evaluator(
  saved: Saved,
  steps: readonly Held[],
  inputs: readonly Block[],
  scope: Scope,
): (at: number) => Node {
  const nodes = new Map<number, Node>();
  const lowered = (at: number): Node => {
    const [name, of] = [steps[at].get("name").text(), [...steps[at].get("of").numbers()]];
    if (name === "constant") return ops.constant(scalarOf(steps[at].get("value")));
    if (name === "input") {
      const input = inputs[steps[at].get("place").number()];
      if (!input || input.dtype === "other")
        throw scope.refusal("reads a column that holds neither numbers, texts nor times");
      return input.value;
    }
    if (of.some((operand) => !(operand < at))) throw saved.error("has a damaged trace.");
    if (name === "column") return resultOf(of[0])[steps[at].get("at").number()].value;
    const operands = of.map(valueAt);
    if (Object.hasOwn(WITH_PARAMS, name)) return WITH_PARAMS[name](operands[0], steps[at], scope);
    if (Object.hasOwn(ON_ANYTHING, name)) return ON_ANYTHING[name](...operands);
    const table = [ON_NUMBERS, ON_TIMES].find((own) => Object.hasOwn(own, name));
    const areNumbers = operands.every(({ type }) => type === "number");
    if (table && areNumbers) return table[name](operands[0], ...operands.slice(1));
    throw scope.refusal(
      `applies ${name}${table ? " to a text" : ""}, which pipeport does not read`,
      STAND_IN_REMEDY,
    );
  };
  const results = new Map<number, readonly Block[]>();
  const resultOf = (at: number): readonly Block[] => {
    const operands = [...steps[at].get("of").numbers()].map(valueAt);
    const columns = results.get(at) ?? columnsOf(called(steps[at], operands, scope));
    results.set(at, columns);
    return columns;
  };
  const valueAt = (at: number): Node => {
    const node = nodes.get(at) ?? tabulated(lowered(at), steps[at].find("table"), valueAt);
    nodes.set(at, node);
    return node;
  };
  return valueAt;
}

/** Where the trace has NumPy's own values for some keys, those count. */
function tabulated(computed: Node, table: Held | undefined, valueAt: (at: number) => Node): Node {
  if (!table) return computed;
  const listed = ops.lookUp(valueAt(table.get("of").number()), {
    keys: [...table.get("keys").numbers()],
    values: [...table.get("values").numbers()],
    otherwise: Number.NaN,
    missing: Number.NaN,
  });
  return ops.choose(ops.isNotANumber(listed), computed, listed);
}

/** What an estimator gives that the user's class holds. */
function called(step: Held, operands: readonly Node[], scope: Scope): Data {
  const [estimator, method] = [step.get("estimator").object(), step.get("method").text()];
  const columns = step.get("columns").list();
  const blocks = operands.map((value, at) => blockOf(value, columns[at], undefined));
  const data = { container: containerOf(step), blocks };
  if (method === "transform") return scope.transform(estimator, data);
  const prediction = scope.predict(estimator, data);
  return arrayOf(method === "predict" ? predicted(prediction) : probabilityOf(prediction, scope));
}

/** Its dtype is the one that the function itself gave. `source` is the column that it passed on. */
function blockOf(value: Node, column: Held, source: Block | undefined): Block {
  const [name, type] = [column.get("dtype").text(), column.get("type").text()];
  const isTime = type.startsWith("timestamp") || type === "date";
  const numeric = isTime ? "datetime" : name === "object" ? "object" : dtypeNamed(name);
  const nulls = column.find("nulls")?.labels().map(String);
  return {
    value,
    dtype: value.type === "number" ? numeric : value.type === "text" ? "str" : "other",
    nulls: nulls?.length ? nulls : source?.nulls,
    categories: column.find("categories")?.labels(),
    vetted: source?.vetted,
  };
}
