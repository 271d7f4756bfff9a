/** The inputs that lie in a watched folder, and how one is told from what had its name before. */

import { createHash } from "node:crypto";
import { createReadStream, existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "@pipeport/files";
import { isHiddenName, partsOf } from "@pipeport/table";

export interface Candidate {
  readonly name: string;
  /** Its size and its time. A copy may keep both. */
  readonly stamp: string;
  /** When it last changed in any way, which no program can set. */
  readonly touched: number;
}

/** The names that browsers, editors, rsync and Hadoop give to a file that is still on its way. */
const UNFINISHED = /(\.(tmp|temp|part|partial|filepart|crdownload|inprogress|_COPYING_)|~)$/i;

/** In the order of their names. */
export function candidatesIn(folder: string): Candidate[] {
  try {
    return readdirSync(folder)
      .filter((name) => !isHiddenName(name) && !UNFINISHED.test(name))
      .sort()
      .flatMap((name) => candidateAt(folder, name) ?? []);
  } catch (error) {
    throw fileError("read", folder, error);
  }
}

/** Undefined for what is not there yet: an empty file, or a folder of parts with no `_SUCCESS`. */
export function candidateAt(folder: string, name: string): Candidate | undefined {
  const path = join(folder, name);
  try {
    if (statSync(path).isDirectory() && !existsSync(join(path, "_SUCCESS"))) return undefined;
    const stats = partsOf(path).map((part) => statSync(part.path));
    const size = stats.reduce((sum, part) => sum + part.size, 0);
    const latest = (time: "mtimeMs" | "ctimeMs"): number =>
      stats.reduce((most, part) => Math.max(most, part[time]), 0);
    return size > 0
      ? { name, stamp: `${size} ${latest("mtimeMs")}`, touched: latest("ctimeMs") }
      : undefined;
  } catch {
    // It was moved or deleted while it was being looked at.
    return undefined;
  }
}

export function isUnchanged(now: Candidate | undefined, before: Candidate | undefined): boolean {
  return now !== undefined && now.stamp === before?.stamp && now.touched === before.touched;
}

/** It goes by content, so what is only moved or copied has the same one. */
export async function digestOf(paths: readonly string[]): Promise<string> {
  const hash = createHash("sha256");
  for (const { path } of paths.flatMap(partsOf)) {
    try {
      for await (const chunk of createReadStream(path)) hash.update(chunk);
    } catch (error) {
      throw fileError("read", path, error);
    }
  }
  return hash.digest("hex");
}
