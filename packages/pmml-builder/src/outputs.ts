import { quote } from "@pipeport/errors";
import { type Node, ops, type PlanColumn, slotAsScalar, upTo } from "@pipeport/plan";
import { type DataType, isIntegral } from "@pipeport/table";
import { apply } from "./apply.js";
import { type FieldNames, namesOf } from "./data-fields.js";
import { type Field, LAST } from "./fields.js";
import type { ModelTarget } from "./model-target.js";
import { givesProbability } from "./models/last-model.js";
import type { Feature } from "./models/segment.js";
import type { RowStatus } from "./row-status.js";
import { UnsupportedError } from "./unsupported.js";
import type { Answers } from "./whole/answers.js";
import type { Answer } from "./whole/whole-model.js";
import type { Writer } from "./writer.js";
import type { Element } from "./xml.js";

/** An output field: an expression, or else one of the last model's results. */
export interface Output {
  readonly field: Field;
  readonly feature?: Feature;
}

/** The names under which a column comes out. */
export function outputNames(
  column: PlanColumn,
  target: ModelTarget | undefined,
  own: FieldNames,
): string[] {
  if (column.value === target?.probability && target.classes && !own.has(column.name)) {
    return target.classes.map((label) => `${column.name}(${label})`);
  }
  return namesOf(column, own, column.value.width);
}

/** Writes the file's output fields. Each is missing in a row that is turned away. */
export class Outputs {
  constructor(
    private readonly writer: Writer,
    private readonly status: RowStatus,
    private readonly answers: Answers | undefined,
  ) {}

  of({ name, value, missing, type, stage }: PlanColumn, names: readonly string[]): Output[] {
    const { target } = this.writer;
    if (value.type === "tokens") {
      const cause = `gives ${quote(name)} as an array, and PMML has no arrays`;
      const remedy =
        "Write ONNX instead (-o model.onnx), or --select a column that is made from it.";
      this.writer.block(new UnsupportedError(cause, remedy), stage);
      return [];
    }
    if (value.width === 0) {
      const cause = `gives ${quote(name)} as a vector with no slots, which no field can hold`;
      this.writer.block(new UnsupportedError(cause, "Write ONNX instead (-o model.onnx)."), stage);
      return [];
    }
    if (value === target?.probability && givesProbability(target)) {
      return names.map((each, at) =>
        this.#result(each, "double", { feature: "probability", value: target.classes?.[at] }),
      );
    }
    return upTo(ops.widthOf(value)).map((at) => {
      const slot = slotAsScalar(value, at);
      const present = value.width === undefined ? slot : ops.choose(missing, Number.NaN, slot);
      return this.#scalar(names[at], outputType(type), present, this.answers?.of(present));
    });
  }

  /** `pmml(prediction)`: the label of the predicted class. */
  label(name: string): Output[] {
    const { classes, prediction } = this.writer.target ?? {};
    if (!classes || !prediction) return [];
    const table = { keys: upTo(classes.length), values: classes, otherwise: null };
    const label = ops.lookUp(prediction, table);
    return [this.#scalar(name, "string", label, this.answers?.model.label)];
  }

  #scalar(name: string, dataType: string, value: Node, answer: Answer | undefined): Output {
    const { writer, answers } = this;
    if (answer?.feature) return this.#result(name, dataType, answer.feature);
    const expression =
      answer && answers ? answers.asOutput(answer) : this.#expression(value, dataType);
    return { field: writer.fields.output(name, dataType, expression) };
  }

  #result(name: string, dataType: string, feature: Feature): Output {
    const field = this.writer.fields.reserved(name, { dataType, level: LAST, reads: [] });
    return { field, feature };
  }

  #expression(given: Node, dataType: string): Element {
    const value = this.status.mask(given);
    if (dataType !== "boolean") return this.writer.expression(value);
    const operands = [ops.not(ops.isNotANumber(value)), ops.equal(value, 1)];
    return apply("if", ...operands.map((operand) => this.writer.expression(operand)));
  }
}

function outputType(type: DataType): string {
  if (type.kind === "string" || type.kind === "boolean") return type.kind;
  return isIntegral(type) && type.kind !== "long" ? "integer" : "double";
}
