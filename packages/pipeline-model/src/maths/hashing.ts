import type { Node, SymbolicColumn } from "@pipeport/plan";
import { columnOf, ops } from "@pipeport/plan";
import type { Columns } from "../lowering/columns.js";

const PRIME = 2_038_074_743;

/** For each pair, the least `((1 + slot) * a + b) mod PRIME` over the slots that are present. */
export function minHashes(
  isPresent: Node,
  coefficients: readonly (readonly [number, number])[],
): Node {
  const hashes = coefficients.map(([a, b]) => {
    // Measured down from the prime, so that an absent slot counts 0 and the vector stays sparse.
    const depths = new Float64Array(ops.widthOf(isPresent));
    for (let slot = 0, hash = b; slot < depths.length; slot++) {
      hash = (hash + a) % PRIME;
      depths[slot] = PRIME - hash;
    }
    return ops.subtract(PRIME, ops.reduce("max", ops.choose(isPresent, depths, 0)));
  });
  return ops.concat(hashes);
}

/** An array with a vector for each table. */
export function hashTables(hashes: Node, size = 1): SymbolicColumn {
  return columnOf(hashes, { type: { kind: "array", element: { kind: "vector", size } } });
}

export function needTypes(inputCols: readonly string[], columns: Columns): void {
  const guessed = inputCols.filter((name) => columns.unrecorded.isUnknown(name));
  if (guessed.length > 0) {
    throw columns.refusal(
      `hashes text and numbers differently, so it needs the types of ${guessed.join(", ")}`,
      "Give them with --schema.",
    );
  }
  columns.unrecorded.minds("schema");
}
