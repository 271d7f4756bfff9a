import type { Demand, Details, Node, SymbolicColumn } from "@pipeport/plan";
import type { DataType } from "@pipeport/table";

/** The table that a query reads and changes. Each part remembers what was read through it. */
export interface Scope {
  /** The names that can be read, as far as they are known. */
  names(): string[];
  has(name: string): boolean;
  /** How many steps of a dotted path name a column. A field of a struct that is an input is one. */
  stepsToColumn(path: readonly string[]): number;
  /** Whether `names` lists every column. */
  knowsAll(): boolean;
  get(name: string, demand: Demand): SymbolicColumn;
  /** Whether a column is an input whose type was assumed. */
  isGuessed(name: string): boolean;
  correctGuess(name: string, type: DataType): void;
  /** Removes the columns that `keep` turns down. */
  project(keep: (name: string) => boolean, keepsUnknown: boolean): void;
  define(outputs: Readonly<Record<string, SymbolicColumn>>): void;

  /** Where the engine throws. It counts only if what this part defines is needed. */
  reject(when: Node, reason: string, details?: Details): void;
  /** As `reject`, where pipeport cannot give the engine's answer. `condition` follows "where". */
  unsupported(when: Node, condition: string, details?: Details): void;
  /** Where the engine drops the row. */
  skip(when: Node, reason: string): void;
  readonly timeZone: string | undefined;
  /** Says that the answer hangs on the session's time zone. `reason` follows the stage's name. */
  needsTimeZone(reason: string): void;
  /** `cause` follows the name of the stage that holds the query. */
  refusal(cause: string, remedy?: string): Error;

  /** A fresh view, which has read nothing yet. */
  part(): Scope;
  /** Counts what another part has read and rejected as this one's too. */
  adopt(other: Scope): void;
}
