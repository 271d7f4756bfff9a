/** The fast path for counting a byte, in WebAssembly. `indexOf` costs a call for each that it finds. */
import { doWhile, i8x16, i32, type Machine, named, program, v128 } from "@pipeport/wasm";

/** A text goes through the memory a piece at a time, which stays in the processor's cache. */
const PIECE_BYTES = 1 << 14;
/** An address. The piece starts at 0. */
const COUNT = PIECE_BYTES;

let started: { machine?: Machine } | undefined;

export function quickCount(bytes: Uint8Array, byte: number): number | undefined {
  started ??= { machine: start(COUNT + Int32Array.BYTES_PER_ELEMENT) };
  const { machine } = started;
  if (!machine) return undefined;
  const memory = new Uint8Array(machine.memory, 0, PIECE_BYTES);
  const counted = new Int32Array(machine.memory, COUNT, 1);
  let count = 0;
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = bytes.subarray(at, at + PIECE_BYTES);
    memory.fill(~byte, piece.length).set(piece);
    machine.run(byte);
    count += counted[0];
  }
  return count;
}

const { read, advance } = named(["byte", "at", "count"]);

const start = program({ parameters: 1, others: 2 }, () => {
  const found = i8x16.bits(i8x16.equals(v128.load(read("at")), i8x16.repeated(read("byte"))));
  const step = [advance("count", i32.ones(found)), advance("at", i32.constant(v128.bytes))];
  return [
    doWhile(step, i32.less(read("at"), i32.constant(PIECE_BYTES))),
    i32.store(i32.constant(COUNT), 0, read("count")),
  ].flat();
});
