import { STATUS_CODES } from "@pipeport/contract";
import { type Guard, guardReason, type Node, ops } from "@pipeport/plan";
import { apply, applyWith, literal } from "./apply.js";
import type { Field } from "./fields.js";
import type { Writer } from "./writer.js";
import type { Element } from "./xml.js";

/** The fields that tell of the rows that the engine drops or throws on. */
export class RowStatus {
  readonly isScored: Node;
  readonly #tests: readonly Field[];

  constructor(
    private readonly guards: readonly Guard[],
    private readonly writer: Writer,
  ) {
    const { fields } = writer;
    this.#tests = guards.map((guard) => {
      const test = writer.field(guard.when);
      fields.explain(test, `${guard.status}: ${guardReason(guard)}`);
      return test;
    });
    if (guards.length === 0) {
      this.isScored = ops.TRUE;
      return;
    }
    const expression = apply("not", this.#anyOf(0, guards.length));
    const field = fields.derive({ expression, dataType: "boolean", stem: "isScored" });
    fields.nameOf(field);
    this.isScored = writer.nodeFor(field, "flag");
  }

  /** A value that is missing in the rows that are turned away. */
  mask(value: Node): Node {
    return ops.choose(this.isScored, value, value.type === "text" ? null : Number.NaN);
  }

  /** 1, or missing where a row is turned away. A model that reads it gives that row no answer. */
  gate(): Field | undefined {
    if (this.guards.length === 0) return undefined;
    return this.writer.namedField(this.mask(ops.constant(1)), "oneIfScored");
  }

  /** The value of `row_status`: 1 for a row that is dropped, 2 for one that throws, and else 0. */
  code(): Element {
    const { guards, writer } = this;
    const codeOf = (at: number): Element => literal(STATUS_CODES[guards[at].status], "integer");
    const scored = literal(0, "integer");
    if (guards.length === 0) return scored;
    // Guards of one status that stand together share a branch, so that the nesting stays shallow.
    const starts = [...guards.keys()].filter((at) => guards[at].status !== guards[at - 1]?.status);
    const cause = starts
      .slice(0, -1)
      .reduceRight(
        (later, start, at) => apply("if", this.#anyOf(start, starts[at + 1]), codeOf(start), later),
        codeOf(guards.length - 1),
      );
    return apply("if", writer.expression(this.isScored), scored, cause);
  }

  /** The value of `row_cause`: the number of the first guard that holds, and else 0. */
  cause(numberOf: ReadonlyMap<Guard, number>): Element {
    const { guards, writer } = this;
    const numbers = guards.map((guard) => literal(numberOf.get(guard) ?? 0, "integer"));
    const last = numbers[numbers.length - 1];
    const earlier = this.#tests
      .slice(0, -1)
      .map((test, at) => apply("if", writer.fields.reference(test), numbers[at], last));
    const first = earlier.length > 1 ? applyWith("min", {}, earlier) : (earlier[0] ?? last);
    return apply("if", writer.expression(this.isScored), literal(0, "integer"), first);
  }

  #anyOf(start: number, end: number): Element {
    const tests = [...new Set(this.#tests.slice(start, end))];
    const references = tests.map((test) => this.writer.fields.reference(test));
    return references.length > 1 ? applyWith("or", {}, references) : references[0];
  }
}
