import type { Attribute, Graph, GraphNode, LocalFunction, Model } from "./model.js";
import { nameMaker, withUniqueNames } from "./names.js";
import { plainDomain } from "./node.js";
import { allGraphs, allNodes, definedNames, mapNodes, renameValues } from "./walk.js";

export function functionId({
  domain,
  name,
  overload,
}: Pick<LocalFunction, "domain" | "name" | "overload">): string {
  return `${plainDomain(domain)}::${name}${overload ? `::${overload}` : ""}`;
}

export function calleeId({ domain, opType, overload }: GraphNode): string {
  return functionId({ domain, name: opType, overload });
}

export function functionsById({ functions = [] }: Model): Map<string, LocalFunction> {
  return new Map(functions.map((each) => [functionId(each), each]));
}

export function bodyOf({ name, inputs, outputs, nodes }: LocalFunction): Graph {
  const ports = (names: readonly string[]): Graph["inputs"] =>
    names.map((each) => ({ name: each }));
  return { name, inputs: ports(inputs), outputs: ports(outputs), nodes, initializers: new Map() };
}

/**
 * A function's body as one call runs it: with the call's attributes, reading the call's inputs, and
 * with a name from `freshName` for each value of its own.
 */
export function instantiate(
  callee: LocalFunction,
  call: GraphNode,
  freshName: (stem: string) => string,
): Graph {
  const given = new Map(Object.entries({ ...callee.defaults, ...call.attributes }));
  const unique = withUniqueNames(bodyOf(callee), nameMaker(bodyOf(callee)));
  const body = mapNodes({ ...unique, inputs: [] }, (node) => {
    const resolved = Object.entries(node.attributes).flatMap(
      ([name, attribute]): [string, Attribute][] => {
        const value = attribute.kind === "reference" ? given.get(attribute.value) : attribute;
        return value ? [[name, value]] : [];
      },
    );
    return { ...node, attributes: Object.fromEntries(resolved) };
  });
  const own = new Set(allGraphs(body).flatMap(definedNames));
  const names = new Map([...own].map((name) => [name, freshName(name)]));
  for (const [at, name] of callee.inputs.entries()) names.set(name, call.inputs[at] ?? "");
  return renameValues(body, names);
}

/** The longest chain of calls from each function. It is infinite for one that reaches a cycle. */
export function callDepths(functions: ReadonlyMap<string, LocalFunction>): Map<string, number> {
  const depths = new Map<string, number>();
  let waiting = [...functions].map(([id, each]) => ({
    id,
    callees: allNodes(each)
      .map(calleeId)
      .filter((callee) => functions.has(callee)),
  }));
  for (let depth = 1; waiting.length > 0; depth++) {
    const ready = waiting.filter(({ callees }) => callees.every((callee) => depths.has(callee)));
    for (const { id } of ready.length > 0 ? ready : waiting)
      depths.set(id, ready.length > 0 ? depth : Number.POSITIVE_INFINITY);
    waiting = waiting.filter(({ id }) => !depths.has(id));
  }
  return depths;
}

export const MOST_CALL_DEPTH = 100;

/** The functions that can be expanded: those that are neither recursive nor nested too deep. */
export function finiteFunctions(model: Model): Map<string, LocalFunction> {
  const functions = functionsById(model);
  const depths = callDepths(functions);
  return new Map([...functions].filter(([id]) => (depths.get(id) ?? 0) <= MOST_CALL_DEPTH));
}
