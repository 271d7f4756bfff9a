/** A report as tables of text, for a terminal and for a page. */
import type { Cell } from "@pipeport/table";
import type { Mover } from "./answers.js";
import type { Change } from "./changes.js";
import type { DiffReport } from "./diff.js";
import type { StageChange } from "./stages.js";

export interface Section {
  readonly title: string;
  readonly heads: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Summary {
  readonly headline: string;
  /** On which rows, and within what. */
  readonly basis: string;
  /** Those of these that have no rows are left out. */
  readonly model: readonly Section[];
  readonly answers: readonly Section[];
}

const [MOST_FLIPS, MOST_CATEGORIES, MOST_INPUTS] = [20, 12, 12];
const [LONGEST_LIST, LONGEST_TEXT] = [4, 80];

export function summaryOf(report: DiffReport): Summary {
  const { answers, comparedOn, tolerance, differs } = report;
  const noun = comparedOn === "probes" ? "probe rows" : "rows";
  const made =
    comparedOn === "probes"
      ? "Probes try each category and threshold, and are no sample of real rows. "
      : "";
  const agree = `The answers agree on all ${answers.rows} ${noun}${differs ? ", but the classes are in another order" : ""}`;
  const withRows = (sections: Section[]): Section[] =>
    sections.filter(({ rows }) => rows.length > 0);
  return {
    headline:
      answers.rowsThatDiffer > 0
        ? `The answers differ in ${answers.rowsThatDiffer} of ${answers.rows} ${noun}`
        : agree,
    basis: `${made}Both models score ${answers.rowsScored} of them. The tolerance is ${tolerance.toExponential()}.`,
    model: withRows(modelSections(report)),
    answers: answers.rowsThatDiffer > 0 ? withRows(answerSections(report)) : [],
  };
}

function modelSections({ facts, inputs, outputs, categories, stages }: DiffReport): Section[] {
  const ofChanges = (title: string, head: string, changes: readonly Change[]): Section => ({
    title,
    heads: [head, "Old", "New"],
    rows: changes.map(cellsOf),
  });
  return [
    ofChanges("Model", "Fact", facts),
    ofChanges("Inputs", "Column", inputs),
    ofChanges("Outputs", "Column", outputs),
    {
      title: "Categories",
      heads: ["Column", "Removed", "Added"],
      rows: categories.map(({ column, removed, added }) => [
        column,
        listOf(removed),
        listOf(added),
      ]),
    },
    { title: "Stages", heads: ["Stage", "Change", "Old", "New"], rows: stages.flatMap(stageRows) },
  ];
}

/** Of two long lists, only the part in which they differ is shown. */
function cellsOf({ name, old: before = "-", new: after = "-" }: Change): string[] {
  const lists = [before, after].map((text) => text.split(","));
  if (lists.every(({ length }) => length <= LONGEST_LIST))
    return [name, clipped(before), clipped(after)];
  const alike = ([a, b]: string[][]): number =>
    Math.max(a.findIndex((item, at) => item !== b[at]) - 1, 0);
  const start = alike(lists);
  const end = alike(lists.map((list) => list.slice(start).reverse()));
  const middleOf = (list: string[]): string =>
    clipped(`${start > 0 ? "…" : ""}${list.slice(start, list.length - end)}${end > 0 ? "…" : ""}`);
  return [name, ...lists.map(middleOf)];
}

function stageRows(stage: StageChange): string[][] {
  const name = `${(stage.new ?? stage.old)?.position} ${stage.className}`;
  if (!stage.old || !stage.new) return [[name, stage.old ? "removed" : "added", "", ""]];
  const values = stage.hasOtherValues ? [["fitted values", "", ""]] : [];
  return [...values, ...stage.params.map(cellsOf)].map((cells, at) => [
    at === 0 ? name : "",
    ...cells,
  ]);
}

function answerSections({ answers: { flips, columns, movers, rows } }: DiffReport): Section[] {
  const counted = (count: number): string => `${count} (${((100 * count) / rows).toFixed(1)}%)`;
  const signed = (change?: number): string =>
    change === undefined ? "" : `${change > 0 ? "+" : ""}${textOf(change, 3)}`;
  const rest =
    flips.length > MOST_FLIPS ? [[`and ${flips.length - MOST_FLIPS} more`, "", "", ""]] : [];
  return [
    {
      title: "Flips",
      heads: ["Column", "From", "To", "Rows"],
      rows: [
        ...flips
          .slice(0, MOST_FLIPS)
          .map((flip) => [flip.column, clipped(flip.old), clipped(flip.new), counted(flip.rows)]),
        ...rest,
      ],
    },
    {
      title: "Change in each column",
      heads: ["Column", "Rows that differ", "Mean", "Largest"],
      rows: columns
        .filter(({ rowsThatDiffer }) => rowsThatDiffer > 0)
        .map((column) => [
          column.name,
          counted(column.rowsThatDiffer),
          signed(column.meanChange),
          signed(column.largestChange),
        ]),
    },
    {
      title: "Rows that move most",
      heads: ["Row", "Change", "Input"],
      rows: movers.map(({ row, changes, input }) => {
        const cells = Object.entries(input).map(([name, cell]) => `${name}=${textOf(cell, 6)}`);
        return [String(row), changes.map(moveOf).join("; "), firstOf(cells, MOST_INPUTS)];
      }),
    },
  ];
}

/** With digits enough to tell the two apart. */
function moveOf({ column, old: before, new: after }: Mover["changes"][number]): string {
  const digits = [3, 6, 12].find((count) => textOf(before, count) !== textOf(after, count)) ?? 17;
  return `${column}: ${textOf(before, digits)} → ${textOf(after, digits)}`;
}

function textOf(cell: Cell, digits: number): string {
  if (typeof cell === "number")
    return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(digits)));
  if (typeof cell !== "object") return clipped(String(cell));
  return clipped(
    JSON.stringify(cell, (_, value) => (typeof value === "bigint" ? String(value) : value)),
  );
}

function listOf(categories: readonly string[]): string {
  return (
    firstOf(
      categories.map((each) => JSON.stringify(each)),
      MOST_CATEGORIES,
    ) || "-"
  );
}

function firstOf(items: readonly string[], most: number): string {
  const more = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most), ...more].join(", ");
}

/** On one line, and no longer than a reader will read. `--json` has it whole. */
function clipped(text: string): string {
  const line = text.replace(/\p{Cc}+/gu, " ");
  return line.length > LONGEST_TEXT ? `${line.slice(0, LONGEST_TEXT - 1)}…` : line;
}
