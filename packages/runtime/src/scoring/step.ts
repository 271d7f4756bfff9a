import type { Scorer } from "@pipeport/plan";
import {
  Arena,
  type Batch,
  type Decoded,
  decodeBatch,
  type Piece,
  type Schema,
  Table,
  type TableEncoder,
} from "@pipeport/table";
import { NearMisses } from "./categories.js";

/** What became of some rows. It is plain data, so it can pass between threads. */
export interface Outcome {
  readonly scores: Piece;
  readonly rows: number;
  readonly skipped: number;
  readonly invalid: number;
  readonly firstInvalid?: { readonly row: number; readonly reason: string };
  /** By what each is about, so that one of a kind is shown. */
  readonly warnings: ReadonlyMap<string, string>;
}

export interface StepOptions {
  /** How many of a batch's first columns are passed through. The rest feed the model. */
  readonly keptCount: number;
  readonly matchCategories: boolean;
  /** The inputs whose types no schema gave. */
  readonly guessed: readonly string[];
}

/** Takes a batch from rows to the bytes of their scores. */
export class Step {
  readonly #nearMisses: NearMisses;
  /** Only for a plan, as another scorer might keep a table. */
  readonly #arena: Arena | undefined;

  constructor(
    private readonly scorer: Scorer,
    private readonly options: StepOptions,
    private readonly encoderFor: (schema: Schema) => Promise<TableEncoder>,
  ) {
    this.#nearMisses = new NearMisses(scorer, options.matchCategories, options.guessed);
    this.#arena = scorer.plan && new Arena();
  }

  /** One run ends before the next begins. */
  async run(batch: Batch): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for (const rows of decodeBatch(batch, this.#arena)) outcomes.push(await this.#score(rows));
    return outcomes;
  }

  async #score({ table, place }: Decoded): Promise<Outcome> {
    const { schema, columns, rowCount } = table;
    const { keptCount } = this.options;
    const given = new Table(
      schema.slice(keptCount),
      columns.slice(keptCount),
      rowCount,
      table.faults,
    );
    const { table: inputs, remarks } = this.#nearMisses.check(given);
    const scores = await this.scorer.score(inputs);
    const whole = new Table(
      [...schema.slice(0, keptCount), ...scores.schema],
      [...columns.slice(0, keptCount), ...scores.columns],
      rowCount,
      scores.faults,
    );
    const invalid = [...scores.faults].filter(([, { status }]) => status === "invalid");
    const [row, fault] = invalid.sort(([a], [b]) => a - b)[0] ?? [];
    const warnings = [...remarks].map(
      ([name, at]) => [name, `${place(at.row)}, ${at.text}`] as const,
    );
    const encoder = await this.encoderFor(whole.schema);
    return {
      scores: encoder.encode(whole),
      rows: rowCount,
      skipped: scores.faults.size - invalid.length,
      invalid: invalid.length,
      // The reader's own reasons say where the row is already.
      firstInvalid: fault && {
        row,
        reason: table.faults.has(row) ? fault.reason : `${place(row)}: ${fault.reason}`,
      },
      warnings: new Map(warnings),
    };
  }
}
