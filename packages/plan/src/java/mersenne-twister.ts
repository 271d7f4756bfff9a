import { pow } from "./pow.js";

const SIZE = 624;

/** Commons Math's MersenneTwister, from which Spark draws the start of LDA's inference. */
export class MersenneTwister {
  readonly #state = new Uint32Array(SIZE);
  #used = SIZE;
  #spareGaussian: number | undefined;

  constructor(seed: bigint) {
    const state = this.#state;
    const key = [seed >> 32n, seed].map((part) => Number(BigInt.asUintN(32, part)));
    const spread = (at: number, factor: number): number =>
      Math.imul(state[at - 1] ^ (state[at - 1] >>> 30), factor);
    state[0] = 19_650_218;
    for (let at = 1; at < SIZE; at++) state[at] = spread(at, 1_812_433_253) + at;
    for (let step = 0, at = 1; step < 2 * SIZE - 1; step++) {
      state[at] =
        step < SIZE
          ? (state[at] ^ spread(at, 1_664_525)) + key[step % 2] + (step % 2)
          : (state[at] ^ spread(at, 1_566_083_941)) - at;
      if (++at === SIZE) [state[0], at] = [state[SIZE - 1], 1];
    }
    state[0] = 0x8000_0000;
  }

  nextDouble(): number {
    return ((this.#word() >>> 6) * 2 ** 26 + (this.#word() >>> 6)) / 2 ** 52;
  }

  nextGaussian(): number {
    const spare = this.#spareGaussian;
    this.#spareGaussian = undefined;
    if (spare !== undefined) return spare;
    const angle = 2 * Math.PI * this.nextDouble();
    const radius = Math.sqrt(-2 * Math.log(this.nextDouble()));
    this.#spareGaussian = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }

  /** Marsaglia and Tsang's method, for a shape above 1 and a scale of 1. */
  nextGamma(shape: number): number {
    const d = shape - 1 / 3;
    for (;;) {
      const x = this.nextGaussian();
      const v = pow(1 + x / Math.sqrt(9 * d), 3);
      if (v > 0 && Math.log(this.nextDouble()) < 0.5 * x * x + d * (1 - v + Math.log(v)))
        return d * v;
    }
  }

  #word(): number {
    const state = this.#state;
    if (this.#used === SIZE) {
      for (let at = 0; at < SIZE; at++) {
        const joined = (state[at] & 0x8000_0000) | (state[(at + 1) % SIZE] & 0x7fff_ffff);
        state[at] = state[(at + 397) % SIZE] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908_b0df : 0);
      }
      this.#used = 0;
    }
    let word = state[this.#used++];
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c_5680;
    word ^= (word << 15) & 0xefc6_0000;
    return word ^ (word >>> 18);
  }
}
