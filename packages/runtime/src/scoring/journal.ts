import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
} from "node:fs";
import { join } from "node:path";
import { InputError } from "@pipeport/errors";
import { fileError, isJsonObject, Lock, parseJson, readText, writeWhole } from "@pipeport/files";

/** The first line of the journal is `{"version":1}`, and each later one an `Entry`. */
const VERSION = 1;

export interface Entry {
  /** The input's name in the watched folder. */
  readonly input: string;
  /** Its size and time when it was scored. */
  readonly stamp: string;
  /** When it last changed in any way, which no program can set, and the digest of its content. */
  readonly touched?: number;
  readonly digest?: string;
  /** The name of its scores in the output folder, and the name that they were written under. */
  readonly output: string;
  readonly draft: string;
}

/**
 * What a watch has scored, kept beside the scores. A file counts as scored from the moment that its
 * entry is appended: its draft is whole before that, and is moved into view after, if need be by
 * the next start. So no kill can lose scores, or show them twice.
 */
export class Journal {
  /** The last entry of each input. */
  readonly #latest = new Map<string, Entry>();
  readonly #outputs = new Set<string>();
  readonly #lock: Lock;
  readonly #state: string;
  #entryCount = 0;

  /** Takes the folder for this process, until `close`. */
  constructor(private readonly folder: string) {
    this.#state = join(folder, ".pipeport-watch");
    this.#attempt(() => mkdirSync(this.#path("drafts"), { recursive: true }));
    this.#lock = new Lock(this.#path("lock"), folder);
    try {
      this.#attempt(() => this.#recover());
    } catch (error) {
      this.close();
      throw error;
    }
  }

  latest(input: string): Entry | undefined {
    return this.#latest.get(input);
  }

  /** Notes what scores here from now on, unless something else has. Says whether it was noted. */
  adopts(aspect: string, digest: string): boolean {
    const path = this.#path(aspect);
    const earlier = existsSync(path) ? readText(path) : undefined;
    if (earlier === digest) return true;
    if (earlier !== undefined && this.#entryCount > 0) return false;
    writeWhole([path, digest]);
    return true;
  }

  /** A name for an input's scores that none have had: `a.csv.jsonl`, then `a.csv.2.jsonl`. */
  nextOutput(input: string, extension: string): string {
    let output = input + extension;
    for (let count = 2; this.#outputs.has(output); count++)
      output = `${input}.${count}${extension}`;
    return output;
  }

  /** Where the next scores are to be written. No entry has had that name before. */
  nextDraft(extension: string): string {
    return this.#path("drafts", `${this.#entryCount}${extension}`);
  }

  commit(entry: Entry): void {
    this.#attempt(() => {
      appendFileSync(this.#path("journal.jsonl"), `${JSON.stringify(entry)}\n`, { flush: true });
      this.#apply(entry);
    });
  }

  close(): void {
    this.#lock.discard();
  }

  #apply(entry: Entry): void {
    const { input, output, draft } = entry;
    this.#latest.set(input, entry);
    this.#outputs.add(output);
    this.#entryCount++;
    const path = this.#path("drafts", draft);
    if (existsSync(path)) renameSync(path, join(this.folder, output));
  }

  #recover(): void {
    const path = this.#path("journal.jsonl");
    if (!existsSync(path)) writeWhole([path, `${JSON.stringify({ version: VERSION })}\n`]);
    const bytes = readFileSync(path);
    // A line with no end was being written when the process died, and never counted.
    const whole = bytes.subarray(0, bytes.lastIndexOf("\n") + 1);
    const lines = whole.toString().split("\n").slice(0, -1);
    const [header, ...entries] = lines.map((line, at) =>
      parseJson(line, `${path}, line ${at + 1},`),
    );
    if (!isJsonObject(header) || header.version !== VERSION || !entries.every(isEntry)) {
      throw new InputError(
        `${path} is damaged, or is not of version ${VERSION}, the one that this pipeport reads.`,
      );
    }
    truncateSync(path, whole.length);
    for (const entry of entries) this.#apply(entry);
    for (const name of readdirSync(this.#path("drafts"))) rmSync(this.#path("drafts", name));
  }

  #path(...steps: string[]): string {
    return join(this.#state, ...steps);
  }

  #attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      throw fileError("write", this.#state, error);
    }
  }
}

function isEntry(json: unknown): json is Entry {
  if (!isJsonObject(json) || typeof json.stamp !== "string") return false;
  const isName = (name: unknown): boolean => typeof name === "string" && /^[^/.][^/]*$/.test(name);
  return [json.input, json.output, json.draft].every(isName);
}
