// Writes the declarations that are shipped, to types/. Those in each dist/ are for the other
// packages, and so hold what is marked @internal. These do not.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { FOLDERS, withRelativeImports } from "./workspace.js";

const TYPES = "types";
const changedAt = (/** @type {string} */ path) =>
  statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const typesOf = (/** @type {string} */ folder) => join(TYPES, relative("packages", folder), "src");

const builds = [...FOLDERS.values()].map((folder) => changedAt(join(folder, "dist/.tsbuildinfo")));
if (changedAt(TYPES) < Math.max(...builds)) {
  rmSync(TYPES, { recursive: true, force: true });
  const tsc = join(
    dirname(createRequire(import.meta.url).resolve("typescript/package.json")),
    "bin/tsc",
  );
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.types.json"], { stdio: [0, 2, 2] });
  for (const entry of readdirSync(TYPES, { recursive: true, encoding: "utf8" })) {
    const file = join(TYPES, entry);
    if (!file.endsWith(".d.ts")) continue;
    writeFileSync(file, withRelativeImports(readFileSync(file, "utf8"), file, typesOf));
  }
}
