import { type Node, ops } from "@pipeport/plan";
import { evaluatedIn, missingAsCast } from "../casts/cast.js";
import type { Context, Value } from "../value.js";

/**
 * The operands of one function, which Spark evaluates until one is null. Outside ANSI mode a cast can
 * make one null, and its cast is known only once all are lowered. So the faults of the later ones wait.
 */
export class Turns {
  readonly #taken: Value[] = [];
  readonly #waiting: (() => void)[] = [];

  /** Where the next operand is evaluated. */
  next(context: Context): Context {
    const count = this.#taken.length;
    if (context.ansi || count === 0) return context;
    const fail = (rows: Node, reason: string): void => {
      this.#waiting.push(() => {
        const isSpared = ops.or(...this.#taken.slice(0, count).map(missingAsCast));
        context.fail(ops.and(rows, ops.not(isSpared)), reason);
      });
    };
    return { ...context, fail };
  }

  /** The operand as the function must cast it. */
  took(value: Value, context: Context): Value {
    const own = evaluatedIn(context, value);
    this.#taken.push(own);
    return own;
  }

  /** Hands on the function's result, once it has made its casts. */
  ended(result: Value): Value {
    for (const report of this.#waiting) report();
    return result;
  }
}
