import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Forms, Report, VerifyOptions } from "@pipeport/conformance";
import { judge, RECORDED, STATUS } from "@pipeport/conformance";
import { readBytes } from "@pipeport/files";
import { type Row, readWholeTable, scalarsOf, type Table } from "@pipeport/table";
import type { Pair, Plot } from "./figures.js";

/** How far one form of the model is from the reference. */
export interface Measure {
  readonly subject: string;
  /** For each of the report's columns: the least tolerance that would pass. */
  readonly gaps: readonly number[];
  readonly plot?: Plot;
  /** The release that ran the subject, if it is a graph. */
  readonly onnxRuntime?: string;
}

/** A plot of a wide vector shows no more than this of each row. */
const MOST_SLOTS = 64;

export async function measuresOf(
  { checks, columns }: Report,
  { first, plan, scorerFor }: Forms,
  rows: Table,
  options: VerifyOptions,
): Promise<Measure[]> {
  const recorded = checks[0]?.reference === RECORDED ? options.expected : undefined;
  const answers = recorded
    ? await readWholeTable(recorded, [...first.outputs, STATUS], { mayLack: true })
    : await first.score(rows);
  const expected = answers.toRows();
  const measures: Measure[] = [];
  for (const { subject, verdict } of checks.filter((check) => "verdict" in check)) {
    const scorer = await scorerFor(subject, columns);
    const scores = await scorer.score(rows);
    const scored = { ...scorer, score: async () => scores, trace: async () => ({}) };
    const { filesMayReject, probes } = options;
    const trial = {
      rows,
      expected,
      plan,
      filesMayReject,
      probes,
      tolerance: 0,
      isFile: subject !== "pipeline",
    };
    const gaps: number[] = [];
    for (const column of columns) {
      const exact = await judge(scored, { ...trial, columns: [column] });
      gaps.push(exact.mismatch?.passingTolerance ?? 0);
    }
    const actual = scores.toRows();
    const plots = columns
      .map((column, at) => ({ column, pairs: pairsOf(column, expected, actual), gap: gaps[at] }))
      .filter(({ pairs }) => pairs.length > 0)
      .map((plot) => ({ ...plot, variety: new Set(plot.pairs.map(([x]) => x)).size }));
    // The column that is furthest off where the check failed, and else the one with most to show.
    const [plot] = plots.toSorted(
      (a, b) => (verdict.agrees ? 0 : b.gap - a.gap) || b.variety - a.variety,
    );
    const { onnxRuntime } = scorer;
    measures.push({
      subject,
      gaps,
      onnxRuntime,
      plot: plot && { ...plot, subject: basename(subject) },
    });
  }
  return measures;
}

function pairsOf(column: string, expected: readonly Row[], actual: readonly Row[]): Pair[] {
  return expected.flatMap((row, at) => {
    const found = scalarsOf(actual[at][column] ?? null);
    return scalarsOf(row[column] ?? null)
      .slice(0, MOST_SLOTS)
      .flatMap((wanted, slot): Pair[] => {
        const given = found[slot];
        const areNumbers = typeof wanted === "number" && typeof given === "number";
        return areNumbers && Number.isFinite(wanted - given) ? [[wanted, given]] : [];
      });
  });
}

/** A folder's is that of a line for each entry, in order: its hash, two spaces and its name. */
export function sha256(path: string): string {
  const hash = createHash("sha256");
  if (!statSync(path).isDirectory()) return hash.update(readBytes(path)).digest("hex");
  const names = readdirSync(path).filter((name) => !/^[._]/.test(name));
  for (const name of names.sort()) hash.update(`${sha256(join(path, name))}  ${name}\n`);
  return hash.digest("hex");
}
