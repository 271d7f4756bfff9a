import { InputError } from "@pipeport/errors";
import { isJsonObject, type JsonObject, parseJson } from "@pipeport/files";
import { type Cell, isSparse } from "../cell.js";
import { valuesByColumn } from "../table.js";
import type { Format } from "./format.js";
import { contentLines } from "./lines.js";

export const jsonLines: Format = {
  name: "jsonl",
  extensions: [".jsonl", ".ndjson", ".json"],
  isTextual: false,

  async *read(text) {
    for await (const lines of contentLines(text)) {
      const problems = new Map<number, string>();
      const rows = lines.map((line, row) => {
        const parsed = parseLine(line.text);
        if (!parsed) problems.set(row, "the line is not a JSON object");
        return parsed ?? {};
      });
      const spelled = (): Map<string, unknown[]> =>
        valuesByColumn(rows.map((row, at) => withBigInts(row, lines[at].text)));
      const numbers = lines.map(({ number }) => number);
      yield { values: valuesByColumn(rows), spelled, lines: numbers, problems };
    }
  },

  header: () => "",

  write(table) {
    const member = ([name, cell]: [string, Cell]): string =>
      `${JSON.stringify(name)}:${cellToJson(cell)}`;
    const lines = table.toRows().map((row) => `{${Object.entries(row).map(member).join(",")}}\n`);
    return lines.join("");
  },
};

function parseLine(text: string): JsonObject | undefined {
  try {
    const json = parseJson(text, "The line");
    return isJsonObject(json) ? json : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function withBigInts(row: JsonObject, text: string): JsonObject {
  const members = text.matchAll(/("(?:[^"\\]|\\.)*")(?:\s*:\s*(-?\d+)(?=\s*[,}]))?/g);
  const whole = [...members].flatMap(([, key, digits]) =>
    digits ? [[JSON.parse(key), digits]] : [],
  );
  const own = whole.filter(([name, digits]) => row[name] === Number(digits));
  return { ...row, ...Object.fromEntries(own.map(([name, digits]) => [name, BigInt(digits)])) };
}

/** JSON has no NaN or infinity, so they are written as strings. */
export function cellToJson(cell: Cell): string {
  if (typeof cell === "number") {
    if (Object.is(cell, -0)) return "-0.0";
    return Number.isFinite(cell) ? String(cell) : `"${cell}"`;
  }
  if (isSparse(cell)) {
    return `{"size":${cell.size},"indices":[${cell.indices}],"values":${cellToJson(cell.values)}}`;
  }
  return Array.isArray(cell) ? `[${cell.map(cellToJson).join(",")}]` : JSON.stringify(cell);
}
