/** The one step that `contributions.ts` takes for many rows, in WebAssembly or else in JavaScript. */
import { type Code, doWhile, f64x2, i32, named, program, v128 } from "@pipeport/wasm";

export interface MultiplyAdd {
  /** The first three hold a, b and c. */
  readonly numbers: Float64Array;
  /** `to = base + x (a + b y + c z)`, for an even count of numbers from each of these places. */
  run(to: number, base: number, x: number, y: number, z: number, count: number): void;
}

export const COEFFICIENTS = 4;

export function plainMultiplyAdd(length: number): MultiplyAdd {
  const numbers = new Float64Array(length);
  const run: MultiplyAdd["run"] = (to, base, x, y, z, count) => {
    const [a, b, c] = numbers;
    for (let at = 0; at < count; at++) {
      const factor = a + b * numbers[y + at] + c * numbers[z + at];
      numbers[to + at] = numbers[base + at] + numbers[x + at] * factor;
    }
  };
  return { numbers, run };
}

const PARAMETERS = ["to", "base", "x", "y", "z", "count"] as const;
const { read, write, advance } = named([...PARAMETERS, "at", "a", "b", "c"]);

const start = program({ parameters: PARAMETERS.length, others: 1, vectors: 3 }, () => {
  const pair = (place: "base" | "x" | "y" | "z"): Code =>
    v128.load(i32.add(read(place), read("at")));
  const terms = [
    read("a"),
    f64x2.multiply(read("b"), pair("y")),
    f64x2.multiply(read("c"), pair("z")),
  ];
  const factor = terms.reduce((sum, term) => f64x2.add(sum, term));
  const sum = f64x2.add(pair("base"), f64x2.multiply(pair("x"), factor));
  const step = [
    v128.store(i32.add(read("to"), read("at")), 0, sum),
    advance("at", i32.constant(v128.bytes)),
  ];
  return [
    ...PARAMETERS.map((name) => write(name, i32.shiftLeft(read(name), i32.constant(3)))),
    ...(["a", "b", "c"] as const).map((name, at) =>
      write(name, f64x2.repeated(i32.constant(8 * at))),
    ),
    doWhile(step, i32.less(read("at"), read("count"))),
  ].flat();
});

/** A memory is slow to make and to free, so the largest so far serves every call. */
let largest: MultiplyAdd | undefined;

/** Its numbers are 0 up to that length, and last until the next call. */
export function multiplyAdd(length: number): MultiplyAdd {
  if (largest && largest.numbers.length >= length) {
    largest.numbers.fill(0, 0, length);
    return largest;
  }
  const machine = start(8 * length);
  if (!machine) return plainMultiplyAdd(length);
  largest = { numbers: new Float64Array(machine.memory), run: machine.run };
  return largest;
}
