import type { Column } from "@pipeport/table";
import { upTo } from "../nodes/facts.js";
import type { Call, Node, ValueType } from "../nodes/node.js";
import { constantNode } from "./fold.js";
import { FALSE, is } from "./scalars.js";

export function call(operation: Call, type: ValueType, inputs: readonly Node[]): Node {
  return { kind: "call", ...operation, type, width: undefined, inputs };
}

/**
 * The flag for the rows that leave the plain operations for a `call`, as a long does that a double
 * cannot hold. In a file no row does: those in which `isLost` holds are invalid there, and for the
 * rest the plain operations are right to within rounding.
 */
export function exactFallback(rows: Node, isLost: Node, reason: string): Node {
  if (is(rows, 0)) return FALSE;
  const compute = ([flags]: readonly Column[]): Column => flags;
  return call({ name: "takes an exact fallback", compute, exactFallback: reason }, "flag", [
    rows,
    isLost,
  ]);
}

/** `exact` is the true value of a long, a decimal or a timestamp that a double cannot hold. */
export function exactConstant(value: number, exact?: bigint): Node {
  return { ...constantNode("number", value), exact };
}

/** As `choose`, between arrays, maps, structs or strings of bytes. */
export function chooseData(test: Node, a: Node, b: Node): Node {
  const compute = ([flags, ...branches]: readonly Column[], rows: number): Column => {
    const [then, otherwise] = branches.map((column) =>
      column.kind === "list" ? column.values : [],
    );
    return {
      kind: "list",
      values: upTo(rows).map((row) => (flags.values[row] ? then : otherwise)[row]),
    };
  };
  return call({ name: "chooses between arrays, maps or structs", compute }, "tokens", [test, a, b]);
}
