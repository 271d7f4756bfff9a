import { dense, type Emitter } from "../convert/emitter.js";
import type { Dense } from "../convert/values.js";
import { Word } from "./word.js";

/*
 * No ONNX operator gives a string's bytes. But ONNX Runtime can split a string into characters and
 * hash each with MurmurHash3, and a hash of at most four bytes can be undone.
 */

/** The inverses, modulo 2^32, of what MurmurHash3 multiplies by. */
const UNDO = {
  c1: 0xdee13bb1,
  c2: 0x56ed309b,
  five: 0xcccccccd,
  firstMix: 0xa5cb9243,
  secondMix: 0x7ed1b41d,
};

/** For a character of 1, 2 or 3 bytes, the bits that UTF-8 fixes, and their values. */
const SHORT_FORMS = [
  [0xffffff80, 0],
  [0xffffc0e0, 0x80c0],
  [0xffc0c0f0, 0x8080e0],
];

export interface Utf8 {
  /** Those of all the strings, end to end, as int64. */
  readonly bytes: Dense;
  readonly lengths: Dense;
}

/** Of a vector of strings, of which one at least is not empty. */
export function utf8Of(g: Emitter, strings: Dense): Utf8 {
  const [name] = g.untyped(1, "com.microsoft.Tokenizer", [strings], {
    mark: 0,
    mincharnum: 1,
    pad_value: "",
    separators: { kind: "strings", value: [""] },
  });
  const characters = dense(name, "string", [undefined, undefined]);
  const [state, reseeded] = [0, 1].map((seed) => stateAfter(g, characters, seed));
  // Under four bytes there is no whole block, so nothing has stirred the seed in.
  const isShort = state.xor(reseeded).equals(1);
  let packed = unscrambled(state.xor(4).minus(0xe6546b64).times(UNDO.five).rotatedRight(13));
  let counts = g.op("Where", [isShort, 0, g.scalar("int64", 4)]);
  for (const [at, [mask, marks]] of SHORT_FORMS.entries()) {
    const candidate = unscrambled(state.xor(at + 1));
    const fits = g.op("And", [isShort, candidate.and(mask).equals(marks)]);
    packed = packed.unless(fits, candidate);
    counts = g.op("Where", [fits, at + 1, counts]);
  }
  const spread = new Word(g, g.op("Unsqueeze", [packed.value, [2]]));
  const all = spread.shiftedRight(new Word(g, g.list("uint32", [0, 8, 16, 24]))).and(0xff).long;
  const isUsed = g.op("Less", [[0, 1, 2, 3], g.op("Unsqueeze", [counts, [2]])]);
  return {
    bytes: g.op("Compress", [all, g.reshape(isUsed, [-1])]),
    lengths: g.op("ReduceSum", [counts, [1]], { keepdims: 0 }),
  };
}

/** The hash's state before its last mixing. */
function stateAfter(g: Emitter, characters: Dense, seed: number): Word {
  const [name] = g.untyped(1, "com.microsoft.MurmurHash3", [characters], { seed, positive: 1 });
  const hash = new Word(g, dense(name, "uint32", characters.shape));
  const mixed = hash.xorShifted(16).times(UNDO.secondMix).xorShifted(13).xorShifted(26);
  return mixed.times(UNDO.firstMix).xorShifted(16);
}

function unscrambled(block: Word): Word {
  return block.times(UNDO.c2).rotatedRight(15).times(UNDO.c1);
}
