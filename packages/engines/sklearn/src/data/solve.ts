/** X such that A X = B, by Gauss-Jordan elimination with pivoting. Each is given by its rows. */
export function solve(a: readonly Float64Array[], b: readonly Float64Array[]): Float64Array[] {
  const rows = a.map((row, at) => Float64Array.from([...row, ...b[at]]));
  for (let column = 0; column < rows.length; column++) {
    let best = column;
    for (let at = column; at < rows.length; at++)
      if (Math.abs(rows[at][column]) > Math.abs(rows[best][column])) best = at;
    const pivot = rows[best].map((value) => value / rows[best][column]);
    rows[best] = rows[column];
    rows[column] = pivot;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[column];
      for (let at = column; factor !== 0 && at < row.length; at++) row[at] -= factor * pivot[at];
    }
  }
  return rows.map((row) => row.slice(a.length));
}
