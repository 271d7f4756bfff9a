import { PipeportError } from "./errors.js";

/** One thing that stands in the way. */
export interface Blocker {
  /** What blocks, as a user would look for it: "stage 2 of 4, HashingTF_3fa1". */
  readonly subject: string;
  /** The rest of the sentence: "hashes words, and PMML has no hash function". */
  readonly cause: string;
  /** What the user can do, as a sentence. */
  readonly remedy?: string;
}

/** The answer could differ from the engine's, so none is given. */
export class RefusalError extends PipeportError {
  override readonly name = "RefusalError";
  readonly exitCode = 3;

  /** `action` completes "Cannot ...". */
  constructor(
    action: string,
    readonly blockers: readonly Blocker[],
  ) {
    super(describe(action, blockers));
  }
}

function describe(action: string, blockers: readonly Blocker[]): string {
  const causes = new Set(blockers.map(({ subject, cause }) => `${subject} ${cause}.`));
  const remedies = new Set(blockers.flatMap(({ remedy }) => remedy ?? []));
  const separator = causes.size === 1 ? " " : "\n  ";
  return [`Cannot ${action}:${separator}${[...causes].join(separator)}`, ...remedies].join("\n");
}
