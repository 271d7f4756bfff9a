// Readies what is built to be packed as the one package `pipeport`. An installed copy has no
// workspace, so each import of `@pipeport/NAME` becomes the relative path of the same file.
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDERS, withRelativeImports } from "./workspace.js";

for (const folder of FOLDERS.values()) {
  const dist = join(folder, "dist");
  for (const entry of readdirSync(dist, { recursive: true, encoding: "utf8" })) {
    if (entry.endsWith(".js")) relink(join(dist, entry));
  }
}

/** @param {string} file */
function relink(file) {
  const text = readFileSync(file, "utf8");
  const relinked = withRelativeImports(text, file, (folder) => join(folder, "dist"));
  if (relinked === text) return;
  // The build is as current as it was.
  const { atime, mtime } = statSync(file);
  writeFileSync(file, relinked);
  utimesSync(file, atime, mtime);
}
