// What the benchmarks find, and its Markdown table.

/**
 * @typedef {object} Figure
 * @property {string} measure
 * @property {string} subject
 * @property {number} [value] Absent where there is nothing to compare with.
 * @property {string} detail What was measured, in its own units.
 * @property {{ least?: number, most?: number }} [target]
 */

/** @param {number} value */
export const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/**
 * @param {string} measure @param {string} subject
 * @param {number} ours @param {number} theirs Seconds. @param {number} [least]
 * @returns {Figure}
 */
export function timesAsFast(measure, subject, ours, theirs, least) {
  const detail = `${rounded(ours)} s, ${rounded(theirs)} s`;
  return { measure, subject, value: theirs / ours, detail, target: { least } };
}

/**
 * @param {string} measure @param {string} subject
 * @param {number} ours @param {number} theirs Rows a second. @param {number} [least]
 * @returns {Figure}
 */
export function timesTheRate(measure, subject, ours, theirs, least) {
  const detail = `${rounded(ours / 1000)}k, ${rounded(theirs / 1000)}k rows/s`;
  return { measure, subject, value: ours / theirs, detail, target: { least } };
}

/** @param {Figure} figure */
export function fallsShort({ value, target: { least = -Infinity, most = Infinity } = {} }) {
  return value !== undefined && (value < least || value > most);
}

/** @template T @param {Figure[]} figures @param {(figure: Figure) => T} of */
export const distinct = (figures, of) => [...new Set(figures.map(of))];

/** @param {Figure} figure */
export function cellText({ value, detail }) {
  if (value === undefined) return detail;
  const shown = `**${rounded(value)}**`;
  return detail ? `${shown} (${detail})` : shown;
}

/** A row for each measure, and a column for each subject. @param {Figure[]} figures */
export function markdownTable(figures) {
  const subjects = distinct(figures, ({ subject }) => subject);
  const rows = distinct(figures, ({ measure }) => measure).map((measure) => {
    const own = figures.filter((figure) => figure.measure === measure);
    const cells = subjects.map((subject) => own.filter((figure) => figure.subject === subject));
    return [measure, ...cells.map((cell) => cell.map(cellText).join())];
  });
  const head = ["Measure", ...subjects];
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
