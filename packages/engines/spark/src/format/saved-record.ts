import { checkLimit, InputError } from "@pipeport/errors";
import { JsonRecord } from "@pipeport/files";
import type { Matrix } from "@pipeport/pipeline-model";

const SPARSE = 0;

/** A row that Spark saved, in which a struct may be a vector or a matrix. */
export class SavedRecord extends JsonRecord {
  /** A number of slots, for which room will be made. */
  size(name: string): number {
    const size = this.number(name);
    checkLimit("vector", size, `The ${name} in ${this.source}`);
    if (Number.isInteger(size) && size >= 0) return size;
    throw new InputError(`${this.source} is damaged: its ${name} is ${size}.`);
  }

  vector(name: string): Float64Array {
    return this.record(name).asVector();
  }

  matrix(name: string): Matrix {
    return this.record(name).asMatrix();
  }

  /** A vector, as a matrix of one row. */
  rowMatrix(name: string): Matrix {
    const row = this.vector(name);
    const isSparse = this.record(name).number("type") === SPARSE;
    return { rows: [row], columnCount: row.length, isSparse };
  }

  asVector(): Float64Array {
    const values = this.numbers("values");
    if (this.number("type") !== SPARSE) return Float64Array.from(values);
    const vector = new Float64Array(this.size("size"));
    for (const [entry, index] of this.numbers("indices").entries()) vector[index] = values[entry];
    return vector;
  }

  /** Spark holds a matrix by columns, or by rows where it says that it is transposed. */
  asMatrix(): Matrix {
    const [rowCount, columnCount] = [this.size("numRows"), this.size("numCols")];
    const [values, byRows] = [this.numbers("values"), this.flag("isTransposed")];
    const rows = Array.from({ length: rowCount }, () => new Float64Array(columnCount));
    const put = (outer: number, inner: number, value: number): void => {
      const row = rows[byRows ? outer : inner];
      if (!row) throw new InputError(`${this.source} holds a matrix with an entry outside it.`);
      row[byRows ? inner : outer] = value;
    };
    const isSparse = this.number("type") === SPARSE;
    if (isSparse) {
      const [starts, inners] = [this.numbers("colPtrs"), this.numbers("rowIndices")];
      for (let outer = 0; outer + 1 < starts.length; outer++) {
        for (let at = starts[outer]; at < starts[outer + 1]; at++)
          put(outer, inners[at], values[at]);
      }
    } else {
      const length = byRows ? columnCount : rowCount;
      for (const [at, value] of values.entries()) put(Math.floor(at / length), at % length, value);
    }
    return { rows, columnCount, isSparse };
  }
}
