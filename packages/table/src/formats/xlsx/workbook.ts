/** The parts of an .xlsx file. The libraries take an error for an empty cell, or hold a sheet as one string. */

import { posix } from "node:path";
import { checkLimit, InputError, messageOf, PipeportError } from "@pipeport/errors";
import { zipStore } from "@pipeport/files";
import { type Book, type Cells, type NumberKind, rowsOf, TextCollector } from "./cells.js";
import { type Listener, scanXml } from "./xml.js";

export interface Sheet {
  readonly name: string;
  /** At least so many of its first rows, or else all. An empty row has no cells. */
  rows(enough?: number): Cells[];
}

type Scan = (path: string | undefined, listener: Listener) => void;

export function sheetsOf(bytes: Buffer, source: string): Sheet[] {
  const zip = zipStore(bytes, source);
  if (!zip.list(["xl"])?.includes("workbook.xml")) {
    throw new InputError(
      `${source} is a zip file, and no .xlsx workbook. Unpack it, or save as CSV.`,
    );
  }
  checkLimit("workbook", zip.size, source);
  const scan: Scan = (path, listener) => {
    try {
      if (path !== undefined) scanXml(zip.read(path.split("/")), source, listener);
    } catch (error) {
      if (error instanceof PipeportError) throw error;
      throw new InputError(`${source} is a damaged Excel workbook (${path}: ${messageOf(error)}).`);
    }
  };
  const parts = partsOf(scan);
  const listed: { name: string; path?: string }[] = [];
  const flags = { startsIn1904: false, isZeroUnsaved: false };
  scan("xl/workbook.xml", {
    open(name, attribute) {
      const isSet = (flag: string): boolean => /^(1|true)$/.test(attribute(flag) ?? "");
      if (name === "workbookPr") flags.startsIn1904 ||= isSet("date1904");
      if (name === "calcPr") flags.isZeroUnsaved = isSet("fullCalcOnLoad");
      if (name === "sheet")
        listed.push({ name: attribute("name") ?? "", path: parts.get(attribute(":id")) });
    },
  });
  const texts = textsOf(parts.get("sharedStrings"), scan);
  const book: Book = { ...flags, texts, styles: stylesOf(parts.get("styles"), scan) };
  return listed.map(({ name, path }) => ({
    name,
    rows: (enough = Infinity) => rowsOf((listener) => scan(path, listener), book, enough),
  }));
}

/** The path of each part, by its id and by its type. */
function partsOf(scan: Scan): Map<string | undefined, string> {
  const paths = new Map<string | undefined, string>();
  scan("xl/_rels/workbook.xml.rels", {
    open(name, attribute) {
      if (name !== "Relationship") return;
      const path = posix.resolve("/xl", attribute("Target") ?? "").slice(1);
      paths.set(attribute("Id"), path).set(posix.basename(attribute("Type") ?? ""), path);
    },
  });
  return paths;
}

function textsOf(path: string | undefined, scan: Scan): string[] {
  const [texts, collector]: [string[], TextCollector] = [[], new TextCollector()];
  scan(path, {
    open: (name) => collector.open(name),
    text: (text) => collector.add(text),
    close(name) {
      collector.close(name);
      if (name === "si") texts.push(collector.take());
    },
  });
  return texts;
}

/** What each style makes of a number. */
function stylesOf(path: string | undefined, scan: Scan): NumberKind[] {
  const [codes, ids]: [Map<number, string>, number[]] = [new Map(), []];
  let list = "";
  scan(path, {
    open(name, attribute) {
      if (["numFmts", "cellXfs", "cellStyleXfs", "dxfs"].includes(name)) list = name;
      const id = Number(attribute("numFmtId") ?? 0);
      if (name === "numFmt" && list === "numFmts") codes.set(id, attribute("formatCode") ?? "");
      if (name === "xf" && list === "cellXfs") ids.push(id);
    },
  });
  return ids.map((id) => kindOf(id, codes.get(id)));
}

/** The ranges of the formats that every workbook has, those of East Asia and Thailand included. */
const BUILT_IN: readonly (readonly [first: number, last: number, kind: NumberKind])[] = [
  [18, 21, "time"],
  [32, 33, "time"],
  [45, 47, "time"],
  [14, 22, "date"],
  [27, 36, "date"],
  [50, 58, "date"],
  [71, 81, "date"],
];

function kindOf(id: number, code: string | undefined): NumberKind {
  if (code === undefined)
    return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? "number";
  // Literal text, padding, colours and locales say nothing of the value.
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  if (/[#?]|^[^s]*0/i.test(letters)) return "number";
  if (/[yd]/i.test(letters)) return "date";
  return /[hs]/i.test(letters) ? "time" : /m/i.test(letters) ? "date" : "number";
}
