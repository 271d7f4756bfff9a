import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Blocker, InputError, quote, RefusalError } from "@pipeport/errors";
import { fileError } from "@pipeport/files";
import type { SaveOptions } from "@pipeport/pipeline-model";
import { objectJson } from "../format/json-text.js";
import { NEWEST_SPARK } from "../releases.js";
import type { Draft, Saveable } from "./draft.js";
import { draftOf } from "./draft-of.js";

type Files = Map<string, string | Uint8Array>;

export async function writeSparkFolder(
  saved: Saveable,
  path: string,
  options: SaveOptions,
): Promise<void> {
  const files: Files = new Map();
  const blockers: Blocker[] = [];
  await gather(saved, "", files, blockers);
  if (blockers.length > 0) throw new RefusalError("save this model", blockers);
  checkDestination(path, options);
  try {
    writeWholeFolder(resolve(path), files);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Throws unless a save may go there. Only an earlier save or an empty folder is replaced. */
export function checkDestination(path: string, { overwrite }: SaveOptions): void {
  if (path === "") throw new InputError("The folder to save in has no name.");
  if (!existsSync(path)) return;
  try {
    if (!isReplaceable(path)) {
      throw new InputError(`${path} already exists, and is not a saved model. Save elsewhere.`);
    }
  } catch (error) {
    throw fileError("write", path, error);
  }
  if (overwrite) return;
  throw new InputError(
    `${path} already exists. To replace it, give --overwrite, or in code { overwrite: true }.`,
  );
}

function isReplaceable(path: string): boolean {
  const namesIn = (folder: string): string[] | undefined =>
    statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : undefined;
  const names = namesIn(path);
  if (!names?.includes("metadata")) return names?.length === 0;
  return namesIn(join(path, "metadata"))?.some((name) => name.startsWith("part-")) ?? false;
}

async function gather(
  saved: Saveable,
  at: string,
  files: Files,
  blockers: Blocker[],
): Promise<void> {
  if (/[/\\]/.test(saved.uid)) {
    throw new InputError(`The uid ${quote(saved.uid)} cannot be part of a folder's name.`);
  }
  try {
    const draft = await draftOf(saved);
    files.set(join(at, "metadata", "part-00000"), `${metadataOf(saved.uid, draft)}\n`);
    for (const [path, bytes] of draft.files ?? []) files.set(join(at, path), bytes);
    for (const [path, part] of draft.parts ?? [])
      await gather(part, join(at, path), files, blockers);
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    blockers.push(...error.blockers);
  }
}

function metadataOf(
  uid: string,
  { className, params, defaults, metadata = new Map() }: Draft,
): string {
  return objectJson(
    new Map([
      ["class", JSON.stringify(className)],
      // No time is recorded, so that the same model gives the same bytes.
      ["timestamp", "0"],
      // A stage that was built here follows the newest Spark's rules, and must when it is loaded.
      ["sparkVersion", `"${NEWEST_SPARK}.0"`],
      ["uid", JSON.stringify(uid)],
      ...metadata,
      ["paramMap", objectJson(params)],
      ["defaultParamMap", objectJson(defaults)],
    ]),
  );
}

/** Fills a folder beside the destination, and then swaps the two. */
function writeWholeFolder(path: string, files: Files): void {
  mkdirSync(dirname(path), { recursive: true });
  const work = mkdtempSync(join(dirname(path), `.${basename(path)}.`));
  const [fresh, former] = [join(work, "new"), join(work, "old")];
  try {
    for (const [name, content] of files) {
      mkdirSync(dirname(join(fresh, name)), { recursive: true });
      writeFileSync(join(fresh, name), content);
    }
    if (existsSync(path)) renameSync(path, former);
    renameSync(fresh, path);
  } finally {
    if (existsSync(former) && !existsSync(path)) renameSync(former, path);
    rmSync(work, { recursive: true, force: true });
  }
}
