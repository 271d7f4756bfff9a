import type { Emitter } from "../convert/emitter.js";
import type { Dense } from "../convert/values.js";

type Term = Word | bigint | number;

/** A tensor of unsigned integers that wrap around, so that a hash reads as its formula does. */
export class Word {
  constructor(
    private readonly g: Emitter,
    readonly value: Dense,
  ) {}

  plus(...terms: Term[]): Word {
    return terms.reduce<Word>((sum, term) => sum.#with("Add", term), this);
  }

  minus(term: Term): Word {
    return this.#with("Sub", term);
  }

  times(term: Term): Word {
    return this.#with("Mul", term);
  }

  modulo(term: Term): Word {
    return this.#with("Mod", term);
  }

  and(term: Term): Word {
    return this.#with("BitwiseAnd", term);
  }

  xor(term: Term): Word {
    return this.#with("BitwiseXor", term);
  }

  shiftedRight(bits: Term): Word {
    return this.#with("BitShift", bits, "RIGHT");
  }

  rotatedRight(bits: number): Word {
    const width = this.value.element === "uint32" ? 32 : 64;
    return this.shiftedRight(bits).xor(this.#with("BitShift", width - bits, "LEFT"));
  }

  /** Mixes the high bits into the low ones. */
  xorShifted(bits: number): Word {
    return this.xor(this.shiftedRight(bits));
  }

  /** The same bits as int64, which more operators take. */
  get long(): Dense {
    return this.g.long(this.value);
  }

  equals(number: number): Dense {
    return this.g.op("Equal", [this.long, number]);
  }

  /** `other` where the test holds, and this elsewhere. */
  unless(test: Dense, other: Word): Word {
    const { g } = this;
    return new Word(g, g.cast(g.where(test, other.long, this.long), this.value.element));
  }

  #with(operator: string, term: Term, direction?: string): Word {
    const { g, value } = this;
    const other = term instanceof Word ? term.value : g.scalar(value.element, term);
    return new Word(g, g.op(operator, [value, other], { direction }));
  }
}

export function word64(g: Emitter, x: Dense): Word {
  return new Word(g, g.cast(x, "uint64"));
}
