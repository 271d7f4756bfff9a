import { tensor } from "@pipeport/onnx-tools";
import { type Call, groups, type Operation, type Operations } from "../convert/call.js";
import { dense, type Emitter } from "../convert/emitter.js";
import { asDense, type Dense, range, Unsupported } from "../convert/values.js";
import { INT64 } from "../format/tensors.js";
import { utf8Of } from "../hashing/bytes.js";
import {
  concatenated,
  edited,
  isFilled,
  isIn,
  joinedRows,
  piecesOf,
  shifted,
  without,
} from "../text/characters.js";
import { namedSet, parsePattern } from "../text/pattern.js";
import { padded, rowIdsOf, rowsOfLengths, rowsOfSplits, splitsOf } from "./ragged.js";
import { orderOf } from "./sparse.js";
import { positionsIn } from "./tables.js";

const LOWER = [..."abcdefghijklmnopqrstuvwxyz"];
const UPPER = LOWER.map((letter) => letter.toUpperCase());

export const STRINGS: Operations = {
  StringLower: recased(UPPER, LOWER),
  StringUpper: recased(LOWER, UPPER),
  StaticRegexReplace: (call, g) =>
    replaced(call, g, call.attributes.text("pattern"), call.attributes.text("rewrite")),
  RegexReplace: (call, g) =>
    replaced(call, g, String(call.constant(1).data[0]), String(call.constant(2).data[0])),
  StringStrip: (call, g) =>
    edited(g, call.tensor(0), (characters) => {
      const { members } = namedSet("space");
      const solid = g.long(isIn(g, characters, { members, isNegated: true }));
      const [before, after] = [0, 1].map((reverse) => g.op("CumSum", [solid, 1n], { reverse }));
      return without(g, characters, g.op("Equal", [g.op("Mul", [before, after]), 0]));
    }),
  StringJoin: (call, g) => joined(g, call.tensors(), call.attributes.text("separator")),
  StringSplitV2(call, g) {
    if (call.attributes.integer("maxsplit", -1) > 0) throw new Unsupported("limits its splits");
    const [texts, separator] = [call.tensor(0), String(call.constant(1).data[0])];
    const { pieces, isPiece } = separator ? splitAt(g, texts, separator) : splitAtSpace(g, texts);
    const counts = g.op("ReduceSum", [g.cast(isPiece, "int32"), [1]], { keepdims: 0 });
    const most = g.op("ReduceMax", [g.op("Concat", [counts, g.list("int32", [0])], { axis: 0 })]);
    return groups({
      indices: g.op("Transpose", [g.op("NonZero", [isPiece])]),
      values: g.op("Compress", [pieces, g.reshape(isPiece, [-1])]),
      shape: g.vector([g.size(texts, 0), most]),
    });
  },
  StringNGrams: nGrams,
  UnicodeDecode(call, g) {
    call.without("replace_control_characters");
    call.choice("input_encoding", ["UTF-8", "utf-8", "utf8", "UTF8"]);
    const { characters, counts } = charactersOf(g, call.tensor(0));
    return groups({
      row_splits: g.cast(splitsOf(g, counts), call.element("Tsplits", INT64)),
      char_values: codePoints(g, characters),
    });
  },
  // No operator makes a character of a number. But `unicode_split` only encodes what it decoded.
  UnicodeEncode(call, g) {
    call.choice("output_encoding", ["UTF-8"]);
    let source = call.frame.nodes.get(call.node.inputs[0].node);
    while (source && ["Reshape", "ExpandDims", "Identity"].includes(source.op)) {
      source = call.frame.nodes.get(source.inputs[0].node);
    }
    if (source?.op !== "UnicodeDecode") throw new Unsupported("makes text of computed numbers");
    const { characters } = charactersOf(g, asDense(call.frame.value(source.inputs[0])));
    const rows = rowsOfSplits(call, g, 1);
    return joinedRows(
      g,
      padded(g, characters, rows, g.scalar("string", ""), g.room(g.vector([0, rows.lengths]))),
    );
  },
};

/** With no encoding, TensorFlow changes only ASCII letters. */
function recased(from: readonly string[], to: readonly string[]): Operation {
  return (call, g) => {
    call.choice("encoding", [""]);
    return edited(g, call.tensor(0), (characters) => {
      const places = positionsIn(g, tensor("string", from), characters);
      const changed = g.op("Gather", [g.list("string", to), places]);
      return g.where(g.op("Less", [places, 0]), characters, changed);
    });
  };
}

/** A match's first character becomes the rewrite, and its others become nothing. */
function replaced(call: Call, g: Emitter, source: string, rewrite: string): Dense {
  const { sets, isRun } = parsePattern(source);
  if (!call.attributes.flag("replace_global", true)) throw new Unsupported("replaces only once");
  const parts = rewrite.split(/\\[01]/);
  if (
    parts.some((part) => part.includes("\\")) ||
    (parts.length > 1 && (isRun || sets.length > 1))
  ) {
    throw new Unsupported("has a rewrite that refers to more than one matched character");
  }
  return edited(g, call.tensor(0), (characters) => {
    const tests = sets.map((set, at) => shifted(g, isIn(g, characters, set), at));
    const isMatch = tests.reduce((a, b) => g.op("And", [a, b]));
    const isStart = isRun
      ? g.op("And", [isMatch, g.op("Not", [shifted(g, isMatch, -1)])])
      : isMatch;
    const isCovered = sets
      .map((_, at) => shifted(g, isMatch, -at))
      .reduce((a, b) => g.op("Or", [a, b]));
    const text = parts
      .map((part) => g.scalar("string", part))
      .reduce((sofar, part) => joined(g, [sofar, characters, part], ""));
    return g.where(isStart, text, without(g, characters, isCovered));
  });
}

function joined(g: Emitter, texts: readonly Dense[], separator: string): Dense {
  return texts.reduce((sofar, text) =>
    concatenated(
      g,
      separator ? concatenated(g, sofar, g.scalar("string", separator)) : sofar,
      text,
    ),
  );
}

interface Split {
  readonly pieces: Dense;
  /** False for padding. */
  readonly isPiece: Dense;
}

function splitAtSpace(g: Emitter, texts: Dense): Split {
  const pieces = piecesOf(g, texts, "[[:space:]]");
  return { pieces, isPiece: isFilled(g, pieces) };
}

/** Empty pieces count, and an empty text is one of them. So the matrix needs a column. */
function splitAt(g: Emitter, texts: Dense, delimiter: string): Split {
  const [rows] = texts.shape ?? [];
  const [name, countsName] = g.untyped(2, "StringSplit", [texts], { delimiter });
  const found = dense(name, "string", [rows, undefined]);
  const blanks = g.fill("string", "", g.vector([g.size(texts, 0), 1]));
  const pieces = g.op("Concat", [found, blanks], { axis: 1 });
  const counts = g.op("Max", [dense(countsName, "int64", [rows]), 1]);
  const isPiece = g.op("Less", [g.count(g.size(pieces, 1)), g.op("Unsqueeze", [counts, [1]])]);
  return { pieces, isPiece };
}

/** A row has all its n-grams of the first width, then all of the second. */
function nGrams(call: Call, g: Emitter): ReturnType<Operation> {
  const { attributes } = call;
  call.without("preserve_short_sequences");
  if (attributes.integer("pad_width") !== 0) throw new Unsupported("pads its n-grams");
  const [words, splits] = call.tensors();
  const rows = rowsOfSplits(call, g, 1);
  const ids = rowIdsOf(g, rows, g.size(words, 0));
  const ends = g.op("Gather", [g.op("Add", [rows.starts, rows.lengths]), ids]);
  const places = g.count(g.size(words, 0));
  const found = attributes.integers("ngram_widths").map((width) => {
    const fits = g.op("LessOrEqual", [g.op("Add", [places, width]), ends]);
    const starts = g.op("Compress", [places, fits]);
    const parts = range(0, width).map((at) => g.op("Gather", [words, g.op("Add", [starts, at])]));
    return {
      grams: joined(g, parts, attributes.text("separator")),
      ids: g.op("Gather", [ids, starts]),
      counts: g.op("Max", [g.op("Sub", [rows.lengths, width - 1]), 0]),
    };
  });
  const all = (key: "grams" | "ids"): Dense =>
    g.op(
      "Concat",
      found.map((each) => each[key]),
      { axis: 0 },
    );
  const counts = found.map((each) => each.counts).reduce((a, b) => g.op("Add", [a, b]));
  return groups({
    ngrams: g.op("Gather", [all("grams"), orderOf(g, all("ids"))]),
    ngrams_splits: g.cast(splitsOf(g, counts), splits.element),
  });
}

/** The characters of all the texts, end to end, and how many each has. */
function charactersOf(g: Emitter, texts: Dense): { characters: Dense; counts: Dense } {
  const pieces = piecesOf(g, g.reshape(texts, [-1]));
  const isPiece = isFilled(g, pieces);
  return {
    characters: g.op("Compress", [pieces, g.reshape(isPiece, [-1])]),
    counts: g.long(g.op("ReduceSum", [g.cast(isPiece, "int32"), [1]], { keepdims: 0 })),
  };
}

function codePoints(g: Emitter, characters: Dense): Dense {
  const { bytes, lengths } = utf8Of(
    g,
    g.op("Concat", [characters, g.list("string", ["x"])], { axis: 0 }),
  );
  const rows = rowsOfLengths(g, lengths);
  const grid = padded(g, bytes, rows, g.scalar("int64", 0), g.scalar("int64", 4));
  // Each byte counts 64 times the next. The bits that mark a length then add up to a constant.
  const sum = range(1, 4).reduce(
    (sofar, at) => g.op("Add", [g.op("Mul", [sofar, 64]), g.pick(grid, at, 1)]),
    g.pick(grid, 0, 1),
  );
  const byLength = (items: number[]): Dense => g.op("Gather", [[1, ...items], lengths]);
  const marked = g.op("Div", [sum, byLength([64 ** 3, 64 ** 2, 64, 1])]);
  const points = g.op("Sub", [marked, byLength([0, 0x3080, 0xe2080, 0x3c82080])]);
  return g.cast(g.op("Slice", [points, [0], [-1]]), "int32");
}
