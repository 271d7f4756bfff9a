/** A workbook's sheets as rows of cells. The library takes an error for an empty cell, so each is marked first. */

import { checkLimit, InputError, messageOf } from "@pipeport/errors";
import { zipStore } from "@pipeport/files";
import readWorkbook from "read-excel-file/node";
import { asBuffer } from "../../io/text.js";

export type Cells = readonly unknown[];

export interface Sheet {
  readonly name: string;
  readonly rows: readonly Cells[];
}

/** A character for private use, with which no cell of a user's starts. */
const MARK = "\u{10fffd}";
const CELL = /<((?:\w+:)?)c(\s[^>]*[^>/])>(.*?)<\/\1c>/gs;
const HAS_ERROR_TYPE = /\st=["']e["']/;

export async function sheetsOf(bytes: Buffer, source: string): Promise<Sheet[]> {
  const zip = zipStore(bytes, source);
  if (!zip.sizes.has("xl/workbook.xml")) {
    throw new InputError(
      `${source} is a zip file, and no .xlsx workbook. Unpack it, or save as CSV.`,
    );
  }
  const parts = [...zip.sizes].filter(([name]) =>
    /^xl\/(worksheets\/[^/]*|sharedStrings)\.xml$/.test(name),
  );
  checkLimit(
    "workbook",
    parts.reduce((sum, [, size]) => sum + size, 0),
    source,
  );
  const read = (name: string): Buffer => asBuffer(zip.read(name.split("/")));
  // XlsxWriter saves 0 for each formula, and asks for them all to be computed.
  const isZeroUnsaved = /fullCalcOnLoad=["'](1|true)/.test(read("xl/workbook.xml").toString());
  const changes = new Map<string, Buffer>();
  for (const [name] of parts.filter(([part]) => part.includes("worksheets"))) {
    const marked = withMarks(read(name), isZeroUnsaved);
    if (marked) changes.set(name, marked);
  }
  const whole = changes.size > 0 ? zip.changed(changes) : bytes;
  const sheets = await readWorkbook(whole, { trim: false, parseNumber }).catch((error: unknown) => {
    throw new InputError(`${source} is a damaged Excel workbook (${messageOf(error)}).`);
  });
  return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data }));
}

function parseNumber(text: string): number | bigint {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

/** A sheet in which each cell that has no value is marked text. Undefined where none is. */
function withMarks(xml: Buffer, isZeroUnsaved: boolean): Buffer | undefined {
  const text = xml.toString("latin1");
  if (!HAS_ERROR_TYPE.test(text) && !/<(\w+:)?f[\s>/]/.test(text)) return undefined;
  const pieces: Buffer[] = [];
  let done = 0;
  for (const { 0: cell, 1: prefix, 2: attributes, 3: content, index } of text.matchAll(CELL)) {
    const shown = shownFor(attributes, content, isZeroUnsaved);
    if (shown === undefined) continue;
    const start = `<${prefix}c${attributes.replace(/\st=["']\w+["']/, "")} t="str"><${prefix}v>`;
    const end = Buffer.from(`${shown}</${prefix}v></${prefix}c>`, "latin1");
    pieces.push(xml.subarray(done, index), Buffer.from(start + MARK), end);
    done = index + cell.length;
  }
  return done > 0 ? Buffer.concat([...pieces, xml.subarray(done)]) : undefined;
}

/** An error, or a formula that was never computed, as a spreadsheet shows it. */
function shownFor(attributes: string, content: string, isZeroUnsaved: boolean): string | undefined {
  const inside = (tag: RegExp): string | undefined => tag.exec(content)?.[1];
  const value = inside(/<(?:\w+:)?v(?=[\s>/])[^>]*>([^<]*)/);
  if (HAS_ERROR_TYPE.test(attributes)) return value || "#N/A";
  const formula = inside(/<(?:\w+:)?f(?=[\s>/])[^>]*>([^<]*)/);
  if (formula === undefined || /\st=["']inlineStr/.test(attributes)) return undefined;
  const isText = value !== undefined && /\st=["']str["']/.test(attributes);
  const isSaved = isText || (value?.trim() && !(isZeroUnsaved && value === "0"));
  return isSaved ? undefined : `=${formula.trim()}`;
}

/** What a cell with no value shows, such as `#DIV/0!` or `=1+2`. Undefined for any other. */
export function faultIn(cell: unknown): string | undefined {
  return typeof cell === "string" && cell.startsWith(MARK) ? cell.slice(MARK.length) : undefined;
}
