/** A sheet's cells: numbers, texts, flags, dates and faults. */

import { hasOffset } from "../../notation.js";
import type { Listener } from "./xml.js";

/** A cell with no value. It shows an error such as `#DIV/0!`, or a formula such as `=1+2`. */
export class Fault {
  constructor(readonly shown: string) {}
}

export type Cells = readonly (null | number | bigint | boolean | string | Date | Fault)[];

export type NumberKind = "number" | "date" | "time";

/** What all of a workbook's sheets share. */
export interface Book {
  readonly texts: readonly string[];
  readonly styles: readonly NumberKind[];
  readonly startsIn1904: boolean;
  /** XlsxWriter saves 0 for each formula, and asks for them all to be computed. */
  readonly isZeroUnsaved: boolean;
}

/** A cell as its XML has it. */
interface Written {
  readonly type: string;
  readonly style: number;
  value?: string;
  formula?: string;
}

const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];
const DAY_IN_MS = 86_400_000;

/** Joins the runs of a text, less the readings that Japanese has above them. */
export class TextCollector {
  #text = "";
  #isInRun = false;
  #isInReading = false;

  open(name: string): void {
    this.#isInReading ||= name === "rPh";
    this.#isInRun = name === "t" && !this.#isInReading;
  }

  add(text: string): void {
    if (this.#isInRun) this.#text += text;
  }

  close(name: string): void {
    this.#isInRun = false;
    this.#isInReading &&= name !== "rPh";
  }

  take(): string {
    const text = this.#text;
    this.#text = "";
    return unescaped(text);
  }
}

/** What XML cannot hold is written as `_x000D_`. */
function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
}

/** The rows up to the last that has a value. */
export function rowsOf(scan: (listener: Listener) => void, book: Book, enough: number): Cells[] {
  const rows: Cells[number][][] = [];
  const inline = new TextCollector();
  let [row, column, inside] = [-1, -1, ""];
  let cell: Written = { type: "n", style: 0 };
  scan({
    open(name, attribute) {
      inside = name;
      inline.open(name);
      if (name === "row") [row, column] = [Number(attribute("r") ?? row + 2) - 1, -1];
      else if (name === "c") {
        column = columnOf(attribute("r")) ?? column + 1;
        cell = { type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0) };
      } else if (name === "v") cell.value = "";
      else if (name === "f") cell.formula = "";
    },
    text(text) {
      if (inside === "v") cell.value += text;
      else if (inside === "f") cell.formula += text;
      else inline.add(text);
    },
    close(name) {
      inside = "";
      inline.close(name);
      if (name !== "c") return;
      const value = cell.type === "inlineStr" ? inline.take() : cellValue(cell, book);
      if (value === null) return;
      if (!(row >= 0 && row < MOST_ROWS && column < MOST_COLUMNS))
        throw new Error("a cell is off the sheet");
      while (rows.length <= row) rows.push([]);
      while (rows[row].length < column) rows[row].push(null);
      rows[row][column] = value;
    },
    hasEnough: () => rows.length > enough,
  });
  return rows;
}

/** From 0, of a place such as `AB12`. */
function columnOf(place: string | undefined): number | undefined {
  let column = 0;
  for (let at = 0; place && place.charCodeAt(at) > 64; at++)
    column = 26 * column + (place.charCodeAt(at) & 31);
  return column > 0 ? column - 1 : undefined;
}

function cellValue({ type, style, value, formula }: Written, book: Book): Cells[number] {
  if (type === "e") return new Fault(value || "#N/A");
  if (type === "str" && value !== undefined) return unescaped(value) || null;
  const text = value?.trim();
  if (formula !== undefined && (!text || (book.isZeroUnsaved && text === "0")))
    return new Fault(`=${formula}`);
  if (!text) return null;
  if (type === "b") return text === "1" || text === "true";
  if (type === "d")
    return text.includes("-")
      ? new Date(/T/.test(text) && !hasOffset(text) ? `${text}Z` : text)
      : text;
  const number = Number(text);
  const shared = type === "s" ? book.texts[number] : "";
  if (Number.isNaN(number) || shared === undefined)
    throw new Error(`a cell holds ${text.slice(0, 40)}`);
  if (type === "s") return shared;
  const kind = book.styles[style] ?? "number";
  if (kind === "date" || (kind === "time" && number > 366)) return dateOf(number, book);
  if (kind === "time") return clockText(number);
  return /^-?\d{16,}$/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
}

/** Excel counts a 29th of February in 1900. */
function dateOf(serial: number, { startsIn1904 }: Book): Date {
  const start = startsIn1904
    ? Date.UTC(1904, 0, 1)
    : Date.UTC(1899, 11, serial >= 1 && serial < 60 ? 31 : 30);
  return new Date(start + Math.round(serial * DAY_IN_MS));
}

/** A time of day, or some hours. */
function clockText(days: number): string {
  const millis = Math.round(Math.abs(days) * DAY_IN_MS);
  const hours = String(Math.floor(millis / 3_600_000)).padStart(2, "0");
  return (
    (days < 0 ? "-" : "") + hours + new Date(millis).toISOString().slice(13, 23).replace(".000", "")
  );
}
