import { InputError, quote, suggestion } from "@pipeport/errors";
import { buildColumn } from "./build-column.js";
import { cellAt } from "./cell.js";
import type { Cell, Column } from "./column.js";
import { holderOf } from "./column-names.js";
import { inferSchema } from "./infer-schema.js";
import { checkKeys } from "./misspelt-keys.js";
import { joinColumns, takeEntries, takeRows } from "./reshape.js";
import { type DataType, describeType, type Field, isNumeric, type Schema } from "./schema.js";
import { type SchemaLike, toSchema } from "./schema-json.js";
import { fieldIn } from "./struct-fields.js";

export type Row = Readonly<Record<string, Cell>>;

/** Why a row has no answer: the engine would drop it, or would throw on it. */
export interface RowFault {
  readonly status: "skipped" | "invalid";
  readonly reason: string;
  /** The engine may have an answer, and the gap is pipeport's. */
  readonly isUnsupported?: boolean;
}

const VOID: DataType = { kind: "other", name: "void" };

/** An immutable batch of rows, held by column. */
export class Table {
  constructor(
    readonly schema: Schema,
    readonly columns: readonly Column[],
    readonly rowCount: number,
    /** By row number, from 0. The cells of such a row mean nothing. */
    readonly faults: ReadonlyMap<number, RowFault> = new Map(),
  ) {}

  /**
   * A value that does not fit its column marks its row as invalid. A key that is left out is a
   * null, but one that is misspelt is an error. With no schema, a column of nulls has the type
   * `void`, and serves as whatever a model wants.
   */
  static fromRows(rows: readonly object[], schema?: SchemaLike): Table {
    const given = schema === undefined ? undefined : toSchema(schema);
    const names = given?.map(({ name }) => name);
    checkKeys(rows, names);
    const values = valuesByColumn(rows, names);
    return Table.fromValues(given ?? schemaOf(values), values, rows.length);
  }

  /** @internal `place` names a row in the reason for a bad value. */
  static fromValues(
    schema: Schema,
    values: ReadonlyMap<string, readonly unknown[]>,
    rowCount: number,
    place: (row: number) => string = () => "",
    known: ReadonlyMap<number, RowFault> = new Map(),
  ): Table {
    const faults = new Map(known);
    const columns = schema.map(({ name, type }) =>
      buildColumn(values.get(name) ?? new Array(rowCount).fill(null), type, (row, problem) => {
        const reason = `${place(row)}column ${quote(name)}: ${problem}`;
        if (!faults.has(row)) faults.set(row, { status: "invalid", reason });
      }),
    );
    return new Table(schema, columns, rowCount, faults);
  }

  /** The rows of tables that have one schema, one table after another. */
  static concat(schema: Schema, tables: readonly Table[]): Table {
    const faults = new Map<number, RowFault>();
    let rowCount = 0;
    for (const table of tables) {
      for (const [row, fault] of table.faults) faults.set(rowCount + row, fault);
      rowCount += table.rowCount;
    }
    const columns = schema.map(({ type }, at) =>
      joinColumns(
        tables.map((table) => [table.columns[at], table.rowCount]),
        type,
      ),
    );
    return new Table(schema, columns, rowCount, faults);
  }

  has(name: string): boolean {
    return positionsIn(this.schema).has(name);
  }

  field(name: string): Field {
    return this.schema[this.#position(name)];
  }

  column(name: string): Column {
    return this.columns[this.#position(name)];
  }

  cell(name: string, row: number): Cell {
    const position = this.#position(name);
    return cellAt(this.columns[position], this.schema[position].type, row);
  }

  row(row: number): Row {
    return Object.fromEntries(
      this.schema.map(({ name, type }, at) => [name, cellAt(this.columns[at], type, row)]),
    );
  }

  /** Every row. One with a fault is `{ $status, $reason }`. */
  toRows(): Row[] {
    return Array.from({ length: this.rowCount }, (_, row) => {
      const fault = this.faults.get(row);
      return fault ? { $status: fault.status, $reason: fault.reason } : this.row(row);
    });
  }

  select(names: readonly string[]): Table {
    const schema = names.map((name) => this.field(name));
    const columns = names.map((name) => this.column(name));
    return new Table(schema, columns, this.rowCount, this.faults);
  }

  /** The schema's columns, each with the schema's type. A value that does not fit is a fault. */
  conformedTo(schema: Schema): Table {
    const strangers = schema.filter(
      ({ name, type }) =>
        this.#holderOf(name) !== undefined ||
        !servesAs(type, this.field(name).type, this.column(name)),
    );
    const cells = (name: string): unknown[] => {
      const holder = this.#holderOf(name);
      const own = Array.from({ length: this.rowCount }, (_, row) => this.cell(holder ?? name, row));
      if (holder === undefined) return own;
      return own.map((struct) => fieldIn(struct, name.slice(holder.length + 1)));
    };
    const values = new Map(strangers.map(({ name }) => [name, cells(name)]));
    const cast = Table.fromValues(strangers, values, this.rowCount, undefined, this.faults);
    const columns = schema.map(({ name }) => (values.has(name) ? cast : this).column(name));
    return new Table(schema, columns, this.rowCount, cast.faults);
  }

  /** The rows that have no fault. */
  withoutFaults(): Table {
    if (this.faults.size === 0) return this;
    const rows = Array.from({ length: this.rowCount }, (_, row) => row);
    return this.take(rows.filter((row) => !this.faults.has(row)));
  }

  /** These rows, in this order. */
  take(rows: readonly number[]): Table {
    const columns = this.columns.map((column) => takeRows(column, rows));
    return new Table(this.schema, columns, rows.length, takeEntries(this.faults, rows));
  }

  #holderOf(name: string): string | undefined {
    if (!name.includes(".") || this.has(name)) return undefined;
    const structs = this.schema.filter(({ type }) => type.kind === "other");
    return holderOf(
      name,
      structs.map((field) => field.name),
    );
  }

  #position(name: string): number {
    const position = positionsIn(this.schema).get(name);
    if (position !== undefined) return position;
    const names = this.schema.map((field) => field.name);
    throw new InputError(`There is no column ${quote(name)}. ${suggestion(name, names)}`);
  }
}

const positionsBySchema = new WeakMap<Schema, ReadonlyMap<string, number>>();

/** Where each name first stands. */
function positionsIn(schema: Schema): ReadonlyMap<string, number> {
  const known = positionsBySchema.get(schema);
  if (known) return known;
  const positions = new Map<string, number>();
  for (let at = schema.length - 1; at >= 0; at--) positions.set(schema[at].name, at);
  positionsBySchema.set(schema, positions);
  return positions;
}

function schemaOf(values: ReadonlyMap<string, readonly unknown[]>): Schema {
  const shown = new Map(inferSchema(values, false).map(({ name, type }) => [name, type]));
  return [...values].map(([name, cells]) => {
    const isLists = cells.some(Array.isArray);
    return { name, type: shown.get(name) ?? (isLists ? { kind: "array", element: VOID } : VOID) };
  });
}

/** Whether a column of one type can stand for a column of another just as it is. */
function servesAs(wanted: DataType, own: DataType, column: Column): boolean {
  if (describeType(own) === describeType(wanted)) return true;
  if (wanted.kind === "vector" && "size" in column) {
    return (wanted.size ?? column.size) === column.size;
  }
  return wanted.kind === "double" && isNumeric(own) && own.kind !== "long";
}

/** Without `names`, every column that any row has. */
export function valuesByColumn(
  rows: readonly object[],
  names: Iterable<string> = new Set(rows.flatMap((row) => Object.keys(row))),
): Map<string, unknown[]> {
  const values = (name: string): unknown[] =>
    rows.map((row) => (Object.hasOwn(row, name) ? Reflect.get(row, name) : null));
  return new Map([...names].map((name) => [name, values(name)]));
}
