/** The fields to which a scorer that has the row itself can give truer values than PMML can. */
import type { FieldRole, FieldRoles } from "@pipeport/contract";
import { type InputTest, type Node, ops, type PlanColumn, rewrite } from "@pipeport/plan";
import type { Writer } from "./writer.js";

const STEMS = { null: "isNull", sizeMismatch: "isOtherSize", sparse: "isSparse" };

export class Roles {
  readonly #inputs = new Map<string, FieldRole>();

  /** `seconds` has the number that each timestamp's text is read as. */
  constructor(
    private readonly writer: Writer,
    private readonly tests: readonly InputTest[],
    seconds: ReadonlyMap<string, Node>,
    private readonly signs: ReadonlyMap<Node, Node>,
  ) {
    const { fields } = writer;
    for (const test of tests) {
      writer.bind(test.node, () => {
        const expression = writer.expression(test.plain);
        const field = fields.derive({ expression, dataType: "boolean", stem: this.#stemOf(test) });
        this.#note(fields.nameOf(field), test.input.name, test.test);
        return field;
      });
    }
    for (const [name, node] of seconds) {
      const field = writer.namedField(node, `seconds(${name})`);
      this.#note(fields.nameOf(field), name, "seconds");
    }
  }

  /** The name of a flag's field. A test that nothing in the file reads has a name, and no field. */
  #nameOf(flag: Node): string {
    const { fields } = this.writer;
    const signed = this.signs.get(flag);
    if (signed) {
      const isGiven = this.writer.isInput(signed);
      const column = fields.nameOf(
        isGiven ? this.writer.input(signed.name).field : this.writer.field(signed),
      );
      const name = fields.freeName(`isNegativeZero(${column})`);
      this.#inputs.set(name, { column, is: "negativeZero" });
      return name;
    }
    const test = this.tests.find(({ node }) => node === flag);
    if (!test || !ops.is(test.plain, 0) || this.writer.has(flag))
      return fields.nameOf(this.writer.field(flag));
    const name = fields.freeName(this.#stemOf(test));
    this.#note(name, test.input.name, test.test);
    return name;
  }

  of(causes: readonly Node[], outputs: readonly PlanColumn[]): FieldRoles {
    const nullable = outputs.filter(
      ({ type, missing }) =>
        ["double", "float", "vector"].includes(type.kind) && !ops.is(missing, 0),
    );
    return {
      causes: causes.map((flag) => this.#nameOf(flag)),
      nulls: new Map(nullable.map(({ name, missing }) => [name, this.#nameOf(missing)])),
      inputs: this.#inputs,
    };
  }

  #stemOf({ test, input }: InputTest): string {
    return `${STEMS[test]}(${input.name})`;
  }

  /** An input is known by its field, and a vector by the stem of its fields. */
  #note(field: string, name: string, is: FieldRole["is"]): void {
    const { data } = this.writer.input(name);
    this.#inputs.set(field, { column: data.slot === undefined ? data.name : name, is });
  }
}

/** Whether each flag can hold for a scorer that has only the file's fields. */
export function canHoldPlainly(flags: readonly Node[], tests: readonly InputTest[]): boolean[] {
  const plain = new Map(tests.map((test) => [test.node, test.plain]));
  const moved = rewrite(flags, (node) => plain.get(node));
  return flags.map((flag) => !ops.is(moved.get(flag) ?? flag, 0));
}
