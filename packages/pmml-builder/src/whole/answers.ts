import { mayBeNaN, type Node, ops, slotsAsScalars } from "@pipeport/plan";
import { apply } from "../apply.js";
import { type Field, LAST } from "../fields.js";
import { type Feature, type Result, result } from "../models/segment.js";
import type { RowStatus } from "../row-status.js";
import type { Writer } from "../writer.js";
import type { Element } from "../xml.js";
import type { Answer, Results, WholeModel } from "./whole-model.js";

/**
 * Has the writer take a whole model's nodes from its results. Where a model gives no prediction,
 * JPMML-Evaluator fails on whatever reads them, so each is read behind an `if`.
 */
export class Answers implements Results {
  readonly #results = new Map<string, Result>();
  readonly #byScalar = new Map<Node, Answer>();
  readonly #isAnswered: Node;

  constructor(
    readonly model: WholeModel,
    private readonly status: RowStatus,
    private readonly writer: Writer,
  ) {
    const lacks = ops.anyOf(model.unsure.map(ops.isNotANumber));
    this.#isAnswered = ops.and(status.isScored, ops.not(lacks));
    for (const [node, answers] of model.answers) {
      for (const [at, scalar] of slotsAsScalars(node).entries()) {
        const answer = answers[at];
        // What is computed from a node that is never NaN must find a number in every row.
        const otherwise = answer.otherwise ?? (mayBeNaN(scalar) ? undefined : 0);
        const rest = otherwise === undefined ? undefined : ops.constant(otherwise);
        writer.bind(scalar, () => {
          const expression = this.#whereAnswered(answer.expression(this), rest);
          return { expression, reads: this.results.map(({ field }) => field) };
        });
        this.#byScalar.set(scalar, answer);
      }
    }
  }

  get results(): Result[] {
    return [...this.#results.values()];
  }

  of(scalar: Node): Answer | undefined {
    return this.#byScalar.get(scalar);
  }

  /** An answer as an output of the file: missing in a row that is turned away. */
  asOutput({ expression, otherwise }: Answer): Element {
    const isNeeded = otherwise !== undefined && this.model.unsure.length > 0;
    const rest = isNeeded ? this.status.mask(ops.constant(otherwise)) : undefined;
    return this.#whereAnswered(expression(this), rest);
  }

  field(stem: string, feature: Feature, dataType?: string): Field {
    const known = this.#results.get(stem) ?? result(stem, LAST, feature, dataType);
    this.#results.set(stem, known);
    return known.field;
  }

  derive(stem: string, given: Element): Field {
    return this.writer.once(stem, () =>
      this.writer.fields.derive({
        expression: this.#whereAnswered(given),
        dataType: "double",
        stem,
      }),
    );
  }

  reference(field: Field): Element {
    return this.writer.fields.reference(field);
  }

  nameOf(field: Field): string {
    return this.writer.fields.nameOf(field);
  }

  #whereAnswered(value: Element, otherwise?: Node): Element {
    if (ops.is(this.#isAnswered, 1)) return value;
    const [condition, ...rest] = [this.#isAnswered, ...(otherwise ? [otherwise] : [])].map((node) =>
      this.writer.expression(node),
    );
    return apply("if", condition, value, ...rest);
  }
}
