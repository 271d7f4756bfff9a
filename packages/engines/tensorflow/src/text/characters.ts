import { tensor } from "@pipeport/onnx-tools";
import { emitLoop } from "../convert/control-flow.js";
import { dense, type Emitter } from "../convert/emitter.js";
import { asDense, type Dense, refined } from "../convert/values.js";
import { positionsIn } from "../operations/tables.js";
import type { CharacterSet } from "./pattern.js";

/* ONNX cannot edit a text. So it is cut into characters, which are looked up and joined again. */

const TO_THE_END = 2n ** 62n;

/** A vector of texts as a matrix of pieces, padded with "". An empty pattern gives characters. */
export function piecesOf(g: Emitter, texts: Dense, separator = ""): Dense {
  // One more text sees that the matrix has a row and a column.
  const filled = g.op("Concat", [texts, g.list("string", ["x"])], { axis: 0 });
  const [name] = g.untyped(1, "com.microsoft.Tokenizer", [filled], {
    mark: 0,
    mincharnum: 1,
    pad_value: "",
    separators: { kind: "strings", value: [separator] },
  });
  const pieces = dense(name, "string", [undefined, undefined]);
  return refined(g.op("Slice", [pieces, [0], [-1], [0]]), [texts.shape?.[0], undefined]);
}

/** Texts of any shape, each with its characters changed. */
export function edited(g: Emitter, texts: Dense, edit: (characters: Dense) => Dense): Dense {
  const joined = joinedRows(g, edit(piecesOf(g, g.reshape(texts, [-1]))));
  return refined(g.reshape(joined, g.op("Shape", [texts])), texts.shape);
}

export function concatenated(g: Emitter, a: Dense, b: Dense): Dense {
  const [name] = g.untyped(1, "StringConcat", [a, b]);
  return dense(name, "string", g.subgraph().op("Add", [a, b].map(asNumbers)).shape);
}

/** A stand-in of the same shape, to learn how two shapes broadcast. */
function asNumbers({ name, shape }: Dense): Dense {
  return dense(name, "float", shape);
}

/** Each row of a matrix as one text. Every turn joins neighbours, and so halves the width. */
export function joinedRows(g: Emitter, pieces: Dense): Dense {
  const [last] = emitLoop(g, {
    initial: [withColumns(g, pieces, 1, g.scalar("string", ""))],
    test: (inner, [matrix]) => inner.op("Greater", [inner.size(asDense(matrix), 1), 1]),
    step(inner, [matrix]) {
      const padded = withColumns(inner, asDense(matrix), 1, inner.scalar("string", ""));
      const [left, right] = [
        inner.op("Slice", [padded, [0], [-1], [1], [2]]),
        inner.op("Slice", [padded, [1], [TO_THE_END], [1], [2]]),
      ];
      return [concatenated(inner, left, right)];
    },
  });
  return g.reshape(asDense(last), [-1]);
}

function withColumns(g: Emitter, matrix: Dense, count: number, filler: Dense): Dense {
  const columns = g.op("Expand", [filler, g.vector([g.size(matrix, 0), Math.abs(count)])]);
  return g.op("Concat", count > 0 ? [matrix, columns] : [columns, matrix], { axis: 1 });
}

/** For each place, the flag that is `steps` to its right. Beyond either end it is false. */
export function shifted(g: Emitter, flags: Dense, steps: number): Dense {
  if (steps === 0) return flags;
  const padded = withColumns(g, flags, steps, g.scalar("bool", 0));
  return g.op("Slice", [padded, [Math.max(steps, 0)], [steps > 0 ? TO_THE_END : steps], [1]]);
}

/** Padding is in no set. */
export function isIn(g: Emitter, pieces: Dense, { members, isNegated }: CharacterSet): Dense {
  const listed = tensor("string", isNegated ? ["", ...members] : [...members]);
  return g.op(isNegated ? "Less" : "GreaterOrEqual", [positionsIn(g, listed, pieces), 0]);
}

export function isFilled(g: Emitter, pieces: Dense): Dense {
  return isIn(g, pieces, { members: new Set(), isNegated: true });
}

export function without(g: Emitter, characters: Dense, isDropped: Dense): Dense {
  return g.where(isDropped, g.scalar("string", ""), characters);
}
