import { quote } from "@pipeport/errors";
import {
  type Cell,
  type DataType,
  describeType,
  instantIn,
  isNumeric,
  parseDate,
  parseTimestamp,
  type Schema,
  sessionZone,
  Table,
  toJson,
  type Zone,
} from "@pipeport/table";
import { roundDecimal } from "./java/numbers.js";
import { upTo } from "./nodes/facts.js";

const PLAIN_NUMBER = /^([+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)|nan|true|false)$/i;
const DAY = 86_400;
const OFFSET = /(?<=:\d\d(\.\d+)?)\s*(Z|[+-]\d\d:?\d\d)$/;

/** A time as a clock shows it, or as an instant, or both. Each is in seconds since 1970. */
type Time = { clock: number; instant?: number } | { clock?: undefined; instant: number };

/**
 * A table's columns with the inputs' types, as Spark casts them in the session's zone. A column has
 * its type already, so unlike a data file's, its text for a number must be plain.
 */
export function asInputs(
  table: Table,
  { inputs, timeZone = "UTC" }: { readonly inputs: Schema; readonly timeZone?: string },
): Table {
  const recast = inputs.filter(
    ({ name, type }) => table.has(name) && needsCast(table.field(name).type, type),
  );
  if (recast.length === 0) return table.conformedTo(inputs);
  const [zone, faults] = [sessionZone(timeZone), new Map(table.faults)];
  const values = recast.map(({ name, type }): [string, Cell[]] => [
    name,
    upTo(table.rowCount).map((row) => {
      const cell = table.cell(name, row);
      const value = isTime(type)
        ? timeAs(timeAt(table, name, row), type, zone)
        : numberAs(cell, type);
      if (cell === null || value !== undefined) return value ?? null;
      const reason = `column ${quote(name)}: ${toJson(cell).slice(0, 80)} is no ${describeType(type)}`;
      if (!faults.has(row)) faults.set(row, { status: "invalid", reason });
      return null;
    }),
  ]);
  const cast = Table.fromValues(recast, new Map(values), table.rowCount, undefined, faults);
  const sourceOf = (name: string): Table => (cast.has(name) ? cast : table);
  const schema = table.schema.map(({ name }) => sourceOf(name).field(name));
  const columns = schema.map(({ name }) => sourceOf(name).column(name));
  return new Table(schema, columns, table.rowCount, cast.faults).conformedTo(inputs);
}

function isTime({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp";
}

function needsCast(own: DataType, wanted: DataType): boolean {
  if (describeType(own) === describeType(wanted)) return false;
  if (own.kind === "string")
    return isTime(wanted) || isNumeric(wanted) || wanted.kind === "boolean";
  return isTime(wanted) ? isTime(own) : wanted.kind === "decimal" && isNumeric(own);
}

/** Undefined where it does not fit. The digits of a long or a wide decimal are left as they are. */
function numberAs(cell: Cell, type: DataType): Cell | undefined {
  if (typeof cell === "string" && !PLAIN_NUMBER.test(cell.trim())) return undefined;
  if (type.kind !== "decimal" || Number.isNaN(Number(cell))) return cell;
  const rounded = roundDecimal(Number(cell), type.scale, "up");
  if (Math.abs(rounded) > 10 ** (type.precision - type.scale) - 10 ** -type.scale) return undefined;
  return rounded === Number(cell) ? cell : rounded;
}

/** Undefined for a null, and for a text that is no time. */
function timeAt(table: Table, name: string, row: number): Time | undefined {
  const [column, { type }] = [table.column(name), table.field(name)];
  if (column.kind === "text") return timeIn(column.values[row]?.trim() ?? "");
  const value = column.kind === "number" ? column.values[row] : Number.NaN;
  if (Number.isNaN(value)) return undefined;
  if (type.kind === "date") return { clock: value * DAY };
  return "isLocal" in type ? { clock: value } : { instant: value };
}

function timeIn(text: string): Time | undefined {
  const days = parseDate(text);
  const clock = days === undefined ? parseTimestamp(text.replace(OFFSET, "")) : days * DAY;
  if (clock === undefined) return undefined;
  return { clock, instant: OFFSET.test(text) ? parseTimestamp(text) : undefined };
}

function timeAs(time: Time | undefined, type: DataType, zone: Zone): number | undefined {
  if (!time) return undefined;
  const clock = time.clock ?? time.instant + zone.offsetAt(Math.floor(time.instant));
  if (type.kind === "date") return Math.floor(clock / DAY);
  if ("isLocal" in type) return clock;
  const whole = Math.floor(clock);
  return time.instant ?? instantIn(zone, whole) + (clock - whole);
}
