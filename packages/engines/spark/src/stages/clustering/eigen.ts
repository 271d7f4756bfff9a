import { upTo } from "@pipeport/plan";

const MOST_SWEEPS = 60;

/**
 * The eigenvalues of a symmetric matrix, and an eigenvector for each, by Jacobi's rotations. The
 * usual QL method blurs an eigenvalue that is tiny beside the others, as a constant column's is, and
 * a Gaussian's density depends on every digit of it.
 */
export function eigen(matrix: readonly Float64Array[]): {
  values: number[];
  vectors: Float64Array[];
} {
  const rows = matrix.map((row) => row.slice());
  const slots = upTo(rows.length);
  const vectors = slots.map((own) => Float64Array.from(slots, (slot) => Number(slot === own)));
  for (let sweep = 0, isDiagonal = false; !isDiagonal && sweep < MOST_SWEEPS; sweep++) {
    isDiagonal = true;
    for (const p of slots) {
      for (const q of slots.slice(p + 1)) {
        const [pp, qq, pq] = [rows[p][p], rows[q][q], rows[p][q]];
        if (Math.abs(pq) <= Number.EPSILON * Math.sqrt(Math.abs(pp * qq))) continue;
        isDiagonal = false;
        const ratio = (qq - pp) / (2 * pq);
        const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(ratio, 1));
        rotate(rows[p], rows[q], tan);
        rotate(vectors[p], vectors[q], tan);
        for (const slot of slots) [rows[slot][p], rows[slot][q]] = [rows[p][slot], rows[q][slot]];
        [rows[p][p], rows[q][q], rows[p][q], rows[q][p]] = [pp - tan * pq, qq + tan * pq, 0, 0];
      }
    }
  }
  return { values: slots.map((slot) => rows[slot][slot]), vectors };
}

function rotate(a: Float64Array, b: Float64Array, tan: number): void {
  const cos = 1 / Math.hypot(tan, 1);
  for (let at = 0; at < a.length; at++)
    [a[at], b[at]] = [cos * (a[at] - tan * b[at]), cos * (tan * a[at] + b[at])];
}
