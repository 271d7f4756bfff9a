import { InputError, quote, suggestion } from "@pipeport/errors";
import { ColumnNames, foldName } from "../../column-names.js";
import type { ReadOptions } from "../../read-options.js";
import type { Schema } from "../../schema.js";
import type { Cells } from "./cells.js";
import type { Sheet } from "./workbook.js";

/** A sheet, with the row that is likeliest to be its header. */
interface HeadedSheet extends Sheet {
  readonly top: readonly Cells[];
  readonly header: number;
  /** How many of the wanted columns that row names. */
  readonly matches: number;
}

const ROWS_TRIED = 100;

export function namesIn(cells: Cells = []): string[] {
  return cells.map((cell) => String(cell ?? "").trim());
}

/** The named sheet, or else the one with the wanted columns. A second such is an error. */
export function chooseSheet(
  all: readonly Sheet[],
  source: string,
  wanted: Schema,
  { sheet: name, header, isGlimpse }: ReadOptions,
): HeadedSheet {
  const sheets = all.map((sheet) => {
    const top = sheet.rows(ROWS_TRIED + 1);
    return { ...sheet, top, ...headerOf(top, wanted) };
  });
  if (name !== undefined) {
    const names = sheets.map((sheet) => sheet.name);
    if (names.includes(name)) return sheets[names.indexOf(name)];
    throw new InputError(`${source} has no sheet ${quote(name)}. ${suggestion(name, names)}`);
  }
  const most = Math.max(...sheets.map(({ matches }) => matches));
  const best = sheets.filter(({ matches }) => matches === most);
  const [first = best[0], ...others] = best.filter(
    (sheet) => sheet.top.length > (header === false ? 0 : sheet.header + 1),
  );
  if (!first) throw new InputError(`${source} has no sheet.`);
  const own = new Set(namesIn(first.top[first.header]).filter(Boolean).map(foldName));
  const isAlike = (sheet: HeadedSheet): boolean =>
    2 * namesIn(sheet.top[sheet.header]).filter((each) => own.has(foldName(each))).length >
    own.size;
  const rival = others.find((sheet) => most > 0 || header === false || isAlike(sheet));
  if (!rival || isGlimpse) return first;
  throw new InputError(
    `${source} has such rows in the sheet ${quote(first.name)}, and in ${quote(rival.name)} too. ` +
      "Name one with --sheet.",
  );
}

/** The first row that names the most wanted columns, or else the first that is no mere title. */
function headerOf(rows: readonly Cells[], wanted: Schema): Pick<HeadedSheet, "header" | "matches"> {
  const tried = rows.slice(0, ROWS_TRIED).map(namesIn);
  const widths = tried.map((names) => names.filter(Boolean).length);
  const least = Math.max(0, ...widths) > 1 ? 2 : 1;
  const scores = tried.map((row, at) => {
    const names = new ColumnNames(row, "");
    return wanted.filter((field) => names.holds(field)).length + (widths[at] >= least ? 0.5 : 0);
  });
  const best = Math.max(0, ...scores);
  return { header: scores.indexOf(best), matches: Math.floor(best) };
}
