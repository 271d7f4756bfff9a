import { basename } from "node:path";
import { openSource, scorerOf, withClassLabel } from "@pipeport/runtime";
import { cellToJson } from "@pipeport/table";
import { Table } from "pipeport";
import { expect, test } from "vitest";
import { expectAnswers, scratch } from "../support/pipeport.js";
import { VECTORS, writeFiles } from "./files.js";

const WITHOUT_PMML = ["arrays"];

async function scorerFor(path: string, wantsLabel: boolean) {
  const source = await openSource([path], {});
  const open = (options) => scorerOf(source, options);
  return wantsLabel ? withClassLabel(source, {}, open) : open({});
}

/** A row's answer, with as much of it as the vector states. */
function answerIn(scores: Table, row: number, wanted) {
  const fault = scores.faults.get(row);
  if (fault) {
    expect(fault.reason).toContain(wanted.$reason ?? "");
    expect(fault.reason).not.toMatch(wanted.$status ? /^$/ : /./);
    return { $status: fault.status, $unsupported: fault.isUnsupported === true };
  }
  return Object.fromEntries(
    Object.keys(wanted).flatMap((key) => {
      const name = key === "$label" ? "predictedLabel" : key;
      if (!scores.has(name)) return [];
      const [cell, { type }] = [scores.cell(name, row), scores.field(name)];
      const isInstant = cell !== null && type.kind === "timestamp";
      return [[key, isInstant ? `${cell}Z` : JSON.parse(cellToJson(cell, type))]];
    }),
  );
}

test.each(VECTORS)("the vectors of $name", async (set) => {
  const paths = await writeFiles(set, scratch()());
  expect(paths).toHaveLength(set.file || WITHOUT_PMML.includes(set.name) ? 1 : 2);
  for (const path of paths) {
    for (const { about, schema, rows, onnxOnly } of set.batches) {
      if (onnxOnly && path.endsWith(".pmml")) continue;
      const scorer = await scorerFor(path, "$label" in rows[0].answer);
      const columns = Object.entries(schema)
        .map(([name, type]) => `\`${name}\` ${type}`)
        .join();
      const given = rows.map((row) => row.given);
      const scores = await scorer.score(Table.fromRows(given, columns));
      const place = `${basename(path)}: ${about}`;
      expectAnswers(
        { [place]: rows.map(({ answer }, at) => answerIn(scores, at, answer)) },
        {
          [place]: rows.map(({ answer: { $reason, ...answer } }) =>
            answer.$status ? { $unsupported: false, ...answer } : answer,
          ),
        },
      );
      expect((await scorer.score(Table.fromRows([], columns))).rowCount).toBe(0);
    }
  }
});
