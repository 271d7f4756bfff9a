// Readies what is built to be packed as the one package `pipeport`. An installed copy has no
// workspace, so each import of `@pipeport/NAME` becomes the relative path of the same file.
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const IMPORT = /(from |import\()"@pipeport\/([\w-]+)(\/[\w-]+)?"/g;

for (const name of readdirSync("packages")) {
  const dist = join("packages", name, "dist");
  for (const entry of readdirSync(dist, { recursive: true, encoding: "utf8" })) {
    if (/\.(js|d\.ts)$/.test(entry)) relink(join(dist, entry));
  }
}

/** @param {string} file */
function relink(file) {
  const text = readFileSync(file, "utf8");
  const relinked = text.replace(IMPORT, (_, keyword, name, inner = "") => {
    const target = join("packages", name, "dist", inner, "index.js");
    return `${keyword}"${relative(dirname(file), target).replaceAll("\\", "/")}"`;
  });
  if (relinked === text) return;
  // The build is as current as it was.
  const { atime, mtime } = statSync(file);
  writeFileSync(file, relinked);
  utimesSync(file, atime, mtime);
}
