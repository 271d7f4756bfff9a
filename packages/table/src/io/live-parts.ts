/** Folders in which a log says which files hold the rows, and the others are dead. */

import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "@pipeport/errors";
import { isJsonObject, parseJson, readText } from "@pipeport/files";
import { type Part, partsOf } from "./input.js";

/** Each by a folder of its own, and the names in that. */
const TABLES = [
  { name: "a Delta", folder: "_delta_log", holds: /./ },
  { name: "a Hudi", folder: ".hoodie", holds: /./ },
  { name: "an Iceberg", folder: "metadata", holds: /\.metadata\.json(\.gz)?$/ },
  { name: "a Paimon", folder: "snapshot", holds: /^snapshot-\d+$/ },
];

/** The parts of an input that hold its rows. A table whose log is not read is an error. */
export function livePartsOf(path: string): Part[] {
  const parts = partsOf(path);
  if (parts[0]?.path === path) return parts;
  const folders = new Set([resolve(path)]);
  for (const part of parts) {
    for (let at = dirname(resolve(part.path)); !folders.has(at); at = dirname(at)) folders.add(at);
  }
  // A partition of a table has dead files too.
  for (let at = resolve(path); /=|^data$/.test(basename(at)); at = dirname(at))
    folders.add(dirname(at));
  let live = parts;
  for (const folder of folders) {
    checkIsNoTable(folder);
    const committed = committedIn(join(folder, "_spark_metadata"));
    const isInside = (part: Part): boolean => resolve(part.path).startsWith(join(folder, "/"));
    if (committed)
      live = live.filter((part) => !isInside(part) || committed.has(basename(part.path)));
  }
  return live;
}

function namesIn(folder: string): string[] {
  return existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];
}

function checkIsNoTable(root: string): void {
  const table = TABLES.find(({ folder, holds }) =>
    namesIn(join(root, folder)).some((name) => holds.test(name)),
  );
  if (!table) return;
  throw new InputError(
    `${root} is ${table.name} table, whose files also hold deleted and replaced rows. ` +
      "Write its live rows out as Parquet, and give those.",
  );
}

/** The files that a Spark stream has committed. A batch that failed leaves others beside them. */
function committedIn(log: string): Set<string> | undefined {
  if (!existsSync(log)) return undefined;
  const batches = namesIn(log).filter((name) => /^\d+(\.compact)?$/.test(name));
  const entries = batches.flatMap((name) => {
    const [, ...lines] = readText(join(log, name)).trim().split("\n");
    return lines.map((line) => parseJson(line, join(log, name)));
  });
  return new Set(entries.filter(isJsonObject).map(({ path }) => basename(String(path))));
}
