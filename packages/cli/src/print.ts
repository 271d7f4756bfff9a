import { writeStandardOutput } from "@pipeport/files";
import { describeType, type Schema } from "@pipeport/table";

/** A result goes to standard output. */
export function print(text: string): void {
  writeStandardOutput(`${text}\n`);
}

export function printJson(result: unknown): void {
  const spelled = (_: string, value: unknown): unknown =>
    typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))
      ? String(value)
      : value;
  print(JSON.stringify(result, spelled, 2));
}

/** Progress goes to standard error. */
export function tell(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) tell(`Warning: ${warning}`);
}

/** Shows the guess in the form that `--schema` takes, so that it can be corrected and given back. */
export function showGuess(guessed: Schema): void {
  if (guessed.length === 0) return;
  const spell = (name: string): string =>
    /^\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
  const fields = guessed.map(({ name, type }) => `${spell(name)} ${describeType(type)}`);
  tell(`No schema was given, so the inputs are taken to be: ${fields.join(", ")}`);
}

/** Rows of cells as indented, aligned lines. */
export function aligned(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at].length), 0),
  );
  const line = (row: readonly string[]): string =>
    row.map((cell, at) => cell.padEnd(widths[at])).join("  ");
  return rows.map((row) => `  ${line(row)}`.trimEnd()).join("\n");
}

export function byteCount(bytes: number): string {
  if (bytes < 1000) return `${bytes} bytes`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
