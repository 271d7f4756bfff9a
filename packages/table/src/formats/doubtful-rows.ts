/* A row that may be data, or may be a spreadsheet's trimming, is invalid until a flag says which. */

const ADVICE = "--verbatim reads it as data, and --no-verbatim leaves it out";

export const TOTALS_ROW = `the last row looks like one of totals. ${ADVICE}`;
export const EMPTY_ROW = `an empty row may be nulls, or padding. ${ADVICE}`;

export function isTotalsLabel(text: string): boolean {
  return /^\s*((grand )?totals?|sum):?\s*$/i.test(text);
}
