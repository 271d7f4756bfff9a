import { checkSpares } from "@pipeport/files";

/* The flags and positionals, of any command, that name a path. */

const WRITTEN = ["output", "junit", "html"];
const ROWS = ["input", "expected", "sample", "reference"];
const OTHERS_READ = [
  "model",
  "old",
  "new",
  "pipeline",
  "network",
  "schema",
  "schema-hint",
  "feeds",
  "plugin",
];

/** Refuses a command line that would write over something that it reads. */
export function checkOverwrites(flags: Readonly<Record<string, unknown>>): void {
  const pathsOf = (names: readonly string[]): string[] =>
    names.flatMap((name) => flags[name]).filter((path) => typeof path === "string");
  for (const output of pathsOf(WRITTEN)) {
    for (const input of pathsOf(ROWS)) checkSpares(output, input, { isReadWhole: true });
    for (const input of pathsOf(OTHERS_READ)) checkSpares(output, input);
  }
}
