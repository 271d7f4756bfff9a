import { type Compiled, type CompileOptions, evaluateSettled, type Settings } from "@pipeport/plan";
import { failOnInvalid, type Schema, type SchemaLike, Table, toSchema } from "@pipeport/table";
import { fieldOf } from "../engine-rules.js";
import { compile } from "../lowering/compile.js";
import type { Step } from "../lowering/lower.js";
import type { ParamSpecs } from "../params/kinds.js";
import type { ParamMap } from "../params/param-map.js";
import { Params } from "../params/params.js";

export function randomUid(prefix: string): string {
  return `${prefix}_${crypto.randomUUID().slice(-12)}`;
}

/** Anything that adds columns to a table: a fitted stage, or a pipeline of them. */
export abstract class Transformer<Specs extends ParamSpecs = ParamSpecs> extends Params<Specs> {
  /** @internal The stages that this one amounts to, with nesting laid flat. */
  abstract steps(): readonly Step[];

  /** A transformer with neither params nor parts has nothing that a copy could change. */
  copy(_extra?: ParamMap): Transformer<Specs> {
    return this;
  }

  /** @internal */
  compile(options?: CompileOptions): Compiled {
    return compile(this.steps(), options);
  }

  /** Checks the stages against the input columns, and gives the columns that `transform` would. */
  transformSchema(schema: SchemaLike): Schema {
    const given = toSchema(schema);
    const { plan, columnNames } = this.compile({ schema: given, select: "all", hasDefaults: true });
    const fields = new Map(
      [...given, ...plan.outputs.map((output) => fieldOf(output, this.rules))].map((field) => [
        field.name,
        field,
      ]),
    );
    return columnNames.flatMap((name) => fields.get(name) ?? []);
  }

  /**
   * The table with each stage's columns added, as the engine's `transform` gives it: a row that a stage
   * skips is left out, and one that a stage rejects is an error. `overrides` hold for this call.
   */
  transform(table: Table, overrides?: ParamMap): Table {
    const marked = (overrides ? this.copy(overrides) : this).transformInPlace(table);
    failOnInvalid(marked);
    return marked.withoutFaults();
  }

  /** @internal As `transform`, but each row keeps its place, with or without a fault. */
  transformInPlace(table: Table, settings: Settings = {}): Table {
    const schema = sizedSchema(table);
    const { plan, columnNames } = this.compile({ ...settings, schema, select: "all" });
    const added = evaluateSettled(
      plan,
      new Table(schema, table.columns, table.rowCount, table.faults),
    );
    const made = new Map(plan.outputs.map((output) => [output.name, fieldOf(output, this.rules)]));
    const names = columnNames.filter((name) => made.has(name) || table.has(name));
    const fields = names.map((name) => made.get(name) ?? table.field(name));
    const columns = names.map((name) => (made.has(name) ? added : table).column(name));
    return new Table(fields, columns, table.rowCount, added.faults);
  }
}

/** A table's schema, with the size of each vector. */
export function sizedSchema({ schema, columns }: Table): Schema {
  return schema.map((field, at) => {
    const column = columns[at];
    return "size" in column ? { ...field, type: { kind: "vector", size: column.size } } : field;
  });
}
