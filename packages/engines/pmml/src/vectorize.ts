import { type Node, ops, rebuilt } from "@pipeport/plan";

/** As deep as a term's weight goes: a count, a test of the text, a logarithm, a factor. */
const DEEPEST = 6;

/**
 * PMML spells a vector's arithmetic slot by slot. This joins the same parts again, with each run
 * of them that does one thing to slots of a vector as a single operation. No value changes.
 */
export function vectorized(parts: readonly Node[]): Node {
  const runs: Node[][] = [];
  for (const part of parts) {
    const run = runs.at(-1);
    if (run && isAlike(run[0], part, DEEPEST)) run.push(part);
    else runs.push([part]);
  }
  return ops.concat(
    runs.flatMap((run) => {
      const whole = run.length > 1 ? joined(run) : undefined;
      return whole?.width === run.length ? whole : run;
    }),
  );
}

/** What a scalar node does to its inputs, if it would do the same to each slot of a vector. */
function operationOf(node: Node): string | undefined {
  if (node.kind === "arithmetic" || node.kind === "compare") return node.operator;
  if (node.kind === "math") return node.name;
  return node.kind === "choose" && node.type === "number" ? node.kind : undefined;
}

function isAlike(a: Node, b: Node, depth: number): boolean {
  if (a.width !== undefined || b.width !== undefined) return false;
  if (a === b) return true;
  if (a.kind !== b.kind || a.type !== b.type || a.type === "text" || depth === 0) return false;
  if (a.kind === "constant") return a.type === "number";
  if (a.kind === "pick") return a.inputs[0] === b.inputs[0];
  return (
    operationOf(a) !== undefined &&
    operationOf(a) === operationOf(b) &&
    a.inputs.every((input, at) => isAlike(input, b.inputs[at], depth - 1))
  );
}

/** A vector of the nodes' values, or a scalar where they all have one value. */
function joined(nodes: readonly Node[]): Node {
  const [first] = nodes;
  if (nodes.every((node) => node === first)) return first;
  if (first.kind === "pick") return ops.concat(nodes);
  if (first.kind === "constant") {
    const values = nodes.map((node) => (node.kind === "constant" ? Number(node.value) : 0));
    return values.every((value) => Object.is(value, values[0])) ? first : ops.constant(values);
  }
  const inputs = first.inputs.map((_, at) => joined(nodes.map((node) => node.inputs[at])));
  return rebuilt(first, inputs);
}
