import { InputError } from "@pipeport/errors";
import type { JsonObject } from "@pipeport/files";
import { cellAt } from "../../cell.js";
import { ColumnNames, foldName } from "../../column-names.js";
import { cellToJson, toJson } from "../../exact-json.js";
import { inferSchema } from "../../infer-schema.js";
import { afterLastLine, asBuffer, openText, textBlocks } from "../../io/text.js";
import { givenNotation, isTime, settleNotation } from "../../notation.js";
import type { Schema } from "../../schema.js";
import type { RowFault } from "../../table.js";
import { type Table, valuesByColumn } from "../../table.js";
import { wideDigits } from "../decimals.js";
import type { Format } from "../format.js";
import { typeIn } from "../marks.js";
import { type JsonRecord, keysOf, recordsOf, textsOf, valuesOf } from "./decode.js";
import { keptType } from "./kept.js";
import { memberTexts } from "./members.js";
import { afterLastObject, arraysOpened } from "./objects.js";

export const jsonLines: Format = {
  name: "jsonl",
  extensions: [".jsonl", ".ndjson", ".json"],

  async open(input, wanted, options) {
    const text = await openText(input, options);
    const { source, head } = text;
    const isByLine = !/^\s*(\[|\{\s*\n)/.test(head.toString("latin1", 0, 1024));
    const sample = recordsOf({ bytes: head, line: 1 }, isByLine);
    if (sample.length > 0 && sample.every(({ row }) => !row) && (isByLine || text.isAllHead)) {
      throw new InputError(
        `${source}, line ${sample[0].line}: this is not a JSON object, and no line after it is. ` +
          "If the file is in another format, give --input-format.",
      );
    }
    if (text.isAllHead && !isByLine) checkClosed(arraysOpened(head), source);
    const names = new Set(keysOf(sample));
    const dates = wanted
      .filter(({ type }) => isTime(type))
      .flatMap(({ name }) => valuesOf(sample, name).map(String));
    const notation = settleNotation(givenNotation(options), [], dates, options.earlier);
    const written = textsOf(sample);
    return {
      names,
      // Spark leaves a null out of the object.
      namesMayGrow: text.isAllHead
        ? sample.length > 0
          ? "in other parts"
          : undefined
        : "in later rows",
      sampled: () => inferSchema(valuesByColumn(sample.map(withBigInts)), false),
      notation,
      kept(name, keeping, earlier) {
        const keys = [...names].filter((key) => foldName(key) === foldName(name));
        const texts = keys.flatMap(written).filter((text) => text !== null);
        return { name, type: earlier ?? keptType(name, texts, keeping, notation) };
      },
      async *batches(schema, keepsAll) {
        const cut = isByLine ? afterLastLine : afterLastObject;
        let openArrays = 0;
        for await (const { bytes, line } of textBlocks(text, cut)) {
          if (!isByLine) openArrays += arraysOpened(asBuffer(bytes));
          const known = new ColumnNames([...names], source);
          if (!schema.every((field) => known.holds(field))) {
            for (const key of keysOf(recordsOf({ bytes, line }, isByLine))) names.add(key);
          }
          yield { kind: "json", bytes, line, source, isByLine, notation, schema, keepsAll };
        }
        checkClosed(openArrays, source);
      },
    };
  },

  async encoder(schema, { kept = [] }) {
    const shown = schema.filter(({ name }) => kept.includes(name));
    return {
      encode(table) {
        const [whole, part] = [memberWriter(table, schema), memberWriter(table, shown)];
        let text = "";
        for (let row = 0; row < table.rowCount; row++) {
          const fault = table.faults.get(row);
          const members = fault ? [...part(row), ...marksOf(fault)] : whole(row);
          text += `{${members.join(",")}}\n`;
        }
        return text;
      },
    };
  },
};

function marksOf({ status, reason, isUnsupported }: RowFault): string[] {
  const marks = [`"$status":"${status}"`, `"$reason":${toJson(reason)}`];
  return isUnsupported ? [...marks, `"$unsupported":true`] : marks;
}

function checkClosed(openArrays: number, source: string): void {
  if (openArrays > 0) throw new InputError(`${source} is cut off: its array is not closed.`);
}

function memberWriter(table: Table, schema: Schema): (row: number) => string[] {
  const writers = schema.map((field) => {
    const [key, column] = [`${toJson(field.name)}:`, table.column(field.name)];
    const type = typeIn(table, field);
    return (row: number): string =>
      key + (wideDigits(column, type, row) ?? cellToJson(cellAt(column, type, row), type));
  });
  return (row) => writers.map((write) => write(row));
}

/** The row, with a bigint for each number that is written without a point. */
function withBigInts({ row, text }: JsonRecord): JsonObject {
  const whole = [...memberTexts(row ? text : "{}")].filter(([, value]) => /^-?\d+$/.test(value));
  return { ...row, ...Object.fromEntries(whole.map(([name, digits]) => [name, BigInt(digits)])) };
}
