/** `check_array`: what a step that takes numbers makes of its input. */

import { isAlwaysFinite, type Node, ops } from "@pipeport/plan";
import type { Scope } from "../scope.js";
import { type Block, columnName, columnsOf, commonDtype, type Data, holdsNumbers } from "./data.js";

/** Below these, no scaler and no square overflows, so one check serves the later steps too. */
const LARGEST = { float64: 1e100, float32: 1e18 };
const LARGEST_RESULT = { power: 1e38, exponential: 1e10 };

export class Matrix {
  constructor(
    /** A vector. */
    readonly x: Node,
    readonly dtype: "float32" | "float64",
    readonly isSparse: boolean,
    readonly vetted: Block["vetted"],
  ) {}

  get width(): number {
    return ops.widthOf(this.x);
  }

  /** NumPy rounds each result to the array's dtype. */
  rounded(value: Node): Node {
    return this.dtype === "float32" ? ops.math("float32", value) : value;
  }

  /** Constants, cast to its dtype. */
  cast(values: Float64Array): Float64Array {
    return this.dtype === "float32" ? values.map(Math.fround) : values;
  }

  /** Each slot changed, in a way that keeps a number a number, and a sparse matrix sparse. */
  changed(value: Node): Data {
    const block = { value: this.rounded(value), dtype: this.dtype, vetted: this.vetted };
    return { container: this.isSparse ? "sparse" : "array", blocks: [block] };
  }

  /** A dense array that is made from it, and of which nothing is known. */
  made(value: Node): Data {
    return { container: "array", blocks: [{ value: this.rounded(value), dtype: this.dtype }] };
  }
}

/** Rejects NaN and infinity. */
export function finiteMatrix(data: Data, scope: Scope): Matrix {
  return matrixOf(data, scope, false);
}

export function matrixOf(data: Data, scope: Scope, allowsNaN: boolean): Matrix {
  const x = vectorOf(data, scope);
  const { blocks } = vet(data, scope, allowsNaN);
  const dtype = commonDtype(blocks) === "float32" ? "float32" : "float64";
  const areFinite = blocks.every(({ vetted }) => vetted === "finite");
  return new Matrix(x, dtype, data.container === "sparse", areFinite ? "finite" : "orNaN");
}

/** The numbers as one vector, unchecked. */
export function vectorOf(data: Data, scope: Scope): Node {
  if (!data.blocks.every(holdsNumbers)) {
    const columns = columnsOf(data);
    const place = columns.findIndex((column) => !holdsNumbers(column));
    const kind = { str: "text", other: "objects" }[String(columns[place].dtype)] ?? "times";
    throw scope.refusal(
      `takes numbers, and is given ${kind} in ${columnName(data, place, columns[place])}`,
      "Give the columns the dtypes that they had in training.",
    );
  }
  return ops.concat(data.blocks.map(({ value }) => value));
}

/** Guards the numbers that no earlier step has. Texts are left alone. */
export function vet(data: Data, scope: Scope, allowsNaN: boolean): Data {
  const blocks = data.blocks.map((block): Block => {
    const isSafe = block.value.type === "number" && isAlwaysFinite(block.value);
    return isSafe ? { ...block, vetted: "finite" } : block;
  });
  const open = blocks.filter((block) => holdsNumbers(block) && block.vetted !== "finite");
  if (!allowsNaN && open.length > 0)
    scope.reject(ops.any(ops.isNotANumber(joined(open))), "its input has a null or NaN");
  const unsized = open.filter(({ vetted }) => !vetted);
  if (unsized.length > 0) {
    const largest = LARGEST[commonDtype(blocks) === "float32" ? "float32" : "float64"];
    scope.unsupported(
      ops.any(ops.greater(ops.math("abs", joined(unsized)), largest)),
      `a value is infinite, or beyond ${largest.toExponential()}`,
    );
  }
  const vetted = allowsNaN ? "orNaN" : "finite";
  return { ...data, blocks: blocks.map((own) => (open.includes(own) ? { ...own, vetted } : own)) };
}

/**
 * For a result that grows faster than a square. A power may overflow float32 where a double does
 * not, and an exponential makes more of its argument's rounding the larger it is.
 */
export function inRange(
  result: Node,
  growth: keyof typeof LARGEST_RESULT,
  given: readonly Pick<Block, "dtype">[],
  scope: Scope,
): Node {
  if (given.some(({ dtype }) => dtype === "float32")) {
    const largest = LARGEST_RESULT[growth];
    const isLarge = ops.greater(ops.math("abs", ops.concat([result])), largest);
    scope.unsupported(ops.any(isLarge), `a result in float32 is beyond ${largest.toExponential()}`);
  }
  return result;
}

function joined(blocks: readonly Block[]): Node {
  return ops.concat(blocks.map(({ value }) => value));
}
