import type { Column } from "@pipeport/table";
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
  return call(
    { name: "takes an exact fallback", compute: firstOf, exactFallback: reason },
    "flag",
    [rows, isLost],
  );
}

const firstOf = ([flags]: readonly Column[]): Column => flags;

/** `exact` is the true value of a long, a decimal or a timestamp that a double cannot hold. */
export function exactConstant(value: number, exact?: bigint): Node {
  return { ...constantNode("number", value), exact };
}
