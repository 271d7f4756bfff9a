/**
 * The fast path for Snappy, in WebAssembly. A page of doubles is millions of short runs, so each is
 * copied 16 bytes at once, with no branch that hangs on its kind.
 */

import {
  type Code,
  choose,
  doWhile,
  i32,
  type Machine,
  named,
  program,
  stop,
  v128,
  when,
} from "@pipeport/wasm";

/** The room for a page, packed and not, that a machine starts with. Most writers aim at 1 MB. */
const USUAL_BYTES = 1 << 22;

/** What each of the 256 tags says of its run. */
const TAG = { bytes: 16, length: 0, taken: 4, mask: 8, distance: 12 };
/** Addresses. The kernel reads and writes a little past the end of each text. */
const IS_WHOLE = 256 * TAG.bytes;
const UNPACKED = IS_WHOLE + 16;
const SLACK = 64;

let started: { machine?: Machine; room: number } | undefined;

/**
 * Takes the runs that follow the size, and gives `enough` of their first bytes, which last until the
 * next call. Undefined for damage, too.
 */
export function quickSnappy(runs: Uint8Array, size: number, enough = size): Uint8Array | undefined {
  const packed = UNPACKED + size + SLACK;
  // A literal that claims more than the runs have is copied before that is found.
  const needed = packed + runs.length + size + SLACK;
  if (!started || started.room < needed) {
    const room = Math.max(USUAL_BYTES, Math.ceil(1.25 * needed));
    started = { machine: withTags(start(room)), room };
  }
  const { machine } = started;
  if (!machine) return undefined;
  const memory = new Uint8Array(machine.memory);
  memory.set(runs, packed);
  memory[IS_WHOLE] = 0;
  machine.run(packed, packed + runs.length, UNPACKED, UNPACKED + size, UNPACKED + enough);
  return memory[IS_WHOLE] ? memory.subarray(UNPACKED, UNPACKED + enough) : undefined;
}

function withTags(machine: Machine | undefined): Machine | undefined {
  const tags = Array.from({ length: 256 }, (_, tag) => meaningOf(tag));
  if (machine) new Int32Array(machine.memory).set(tags.flat());
  return machine;
}

/** In the order of `TAG`. `mask` picks the number that follows the tag. */
function meaningOf(tag: number): number[] {
  const [kind, rest] = [tag & 3, tag >> 2];
  const followedBy = (count: number): number[] => [1 + count, 256 ** count - 1];
  if (kind === 1) return [4 + (rest & 7), ...followedBy(1), 256 * (rest >> 3)];
  if (kind > 1) return [rest + 1, ...followedBy(kind === 2 ? 2 : 4), 0];
  // A literal. The length of a long one follows its tag, and is 0 here.
  return rest < 60 ? [rest + 1, rest + 2, 0, 0] : [0, ...followedBy(rest - 59), 0];
}

const PARAMETERS = ["at", "packedEnd", "to", "unpackedEnd", "enough"] as const;
const OTHERS = ["tag", "number", "length", "from", "end", "isCopy"] as const;
const { read, write, advance } = named([...PARAMETERS, ...OTHERS]);
const { constant, subtract, less } = i32;

const ofTag = (field: number): Code => i32.load(read("tag"), field);
/** Whether a number is from 1 to `most`. */
const isUpTo = (number: Code, most: Code): Code => less(subtract(number, constant(1)), most);

/** Finds where the next run comes from and where it ends, and stops if either is out of bounds. */
function readTag(): Code[] {
  const longLiteral = [
    write("length", i32.add(read("number"), constant(1))),
    write("from", read("at")),
    advance("at", read("length")),
  ];
  const isInside = i32.and(
    isUpTo(read("length"), subtract(read("unpackedEnd"), read("to"))),
    i32.or(
      i32.isZero(read("isCopy")),
      isUpTo(read("number"), subtract(read("to"), constant(UNPACKED))),
    ),
  );
  const [behind, afterTag] = [
    subtract(read("to"), read("number")),
    i32.add(read("at"), constant(1)),
  ];
  return [
    write("tag", i32.shiftLeft(i32.load8(read("at")), constant(4))),
    write("isCopy", i32.and(read("tag"), constant(3 << 4))),
    write("number", i32.or(i32.and(i32.load(read("at"), 1), ofTag(TAG.mask)), ofTag(TAG.distance))),
    write("length", ofTag(TAG.length)),
    write("from", choose(read("isCopy"), behind, afterTag)),
    advance("at", ofTag(TAG.taken)),
    when(i32.isZero(read("length")), longLiteral),
    when(i32.isZero(isInside), [stop]),
    write("end", i32.add(read("to"), read("length"))),
  ];
}

/** A run that overlaps its source repeats it. Only the gap between them is right at first, and it doubles. */
function copyRun(): Code[] {
  const gap = subtract(read("to"), read("from"));
  const copy = v128.store(read("to"), 0, v128.load(read("from")));
  const step = constant(v128.bytes);
  const rest = [
    when(less(gap, step), [advance("to", gap)], [advance("to", step), advance("from", step)]),
    copy,
  ];
  const hasMore = (): Code => {
    const left = subtract(read("end"), read("to"));
    return i32.or(less(gap, left), less(step, left));
  };
  return [copy, when(hasMore(), [doWhile(rest, hasMore())]), write("to", read("end"))];
}

function unpack(): Code {
  const isWhole = i32.and(
    i32.equals(read("at"), read("packedEnd")),
    i32.equals(read("to"), read("unpackedEnd")),
  );
  const wantsMore = less(read("to"), read("enough"));
  const isEnough = i32.and(less(read("enough"), read("unpackedEnd")), i32.isZero(wantsMore));
  return [
    doWhile([...readTag(), ...copyRun()], i32.and(less(read("at"), read("packedEnd")), wantsMore)),
    i32.store(constant(IS_WHOLE), 0, i32.or(isWhole, isEnough)),
  ].flat();
}

const start = program({ parameters: PARAMETERS.length, others: OTHERS.length }, unpack);
