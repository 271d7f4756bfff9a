import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Folder } from "@pipeport/files";
import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "packages/cli/bin/pipeport.js");

export function fixture(...steps: string[]) {
  return join(ROOT, "fixtures", ...steps);
}

/** Runs the built command, as a user would. */
export function pipeport(...words: string[]) {
  return pipeportWithInput("", ...words);
}

export function pipeportWithInput(input: string | Uint8Array, ...words: string[]) {
  const options = { input, encoding: "utf8", cwd: ROOT, maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...words], options);
  return { status, stdout, stderr };
}

/** Runs the command, which must succeed, and gives its standard output. */
export function succeed(...words: string[]) {
  const { status, stdout, stderr } = pipeport(...words);
  expect(status, `${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Gives paths in a folder that is removed after the test. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "pipeport-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (...steps: string[]) => join(folder, ...steps);
}

/** Copies a folder, or what a zip holds. */
export function unpack(from: string | Folder, to: string) {
  const folder = typeof from === "string" ? Folder.open(from) : from;
  mkdirSync(to, { recursive: true });
  for (const name of folder.list()) {
    if (folder.hasFolder(name)) unpack(folder.folder(name), join(to, name));
    else writeFileSync(join(to, name), folder.read(name));
  }
}

export function jsonLines(text: string) {
  return text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => JSON.parse(line));
}

export function readJsonLines(path: string) {
  return jsonLines(readFileSync(path, "utf8"));
}

/** Expects the same structure, with numbers that agree as the corpus defines it. */
export function expectAnswers(actual: unknown, expected: unknown, tolerance = 1e-9) {
  const snapped = (found, wanted) => {
    if (typeof found === "number" && typeof wanted === "number") {
      return Math.abs(found - wanted) <= tolerance * Math.max(1, Math.abs(wanted)) ? wanted : found;
    }
    if (Array.isArray(found)) return found.map((item, at) => snapped(item, wanted?.[at]));
    if (typeof found !== "object" || found === null) return found;
    // An engine's recorded answers do not say whose gap a row is.
    const entries = Object.entries(found).filter(
      ([key]) => key !== "$reason" && (key !== "$unsupported" || wanted?.[key] !== undefined),
    );
    return Object.fromEntries(entries.map(([key, item]) => [key, snapped(item, wanted?.[key])]));
  };
  expect(snapped(actual, expected)).toEqual(expected);
}

export function writeLines(path: string, rows: object[]) {
  // Keys beyond 2^53, which a double would run together.
  const text = rows.map((row) => JSON.stringify(row).replace(/"id":"(\d+)"/, '"id":$1'));
  writeFileSync(path, text.join("\n"));
  return path;
}
