/** Counts trials as they come, and prints and keeps each that differs. */
import { join } from "node:path";
import { writeCase } from "./cases.js";
import type { Outcome, Trial } from "./trial.js";

export interface Result {
  readonly trial: Trial;
  readonly outcome: Outcome;
  /** Whether the rows on which only one side throws agree once the optimizer is off. */
  readonly hangsOnOptimizer?: boolean;
}

export const FLAGS = {
  seed: { type: "string", default: String(Date.now() % 1e6) },
  expressions: { type: "string", default: "500" },
  output: { type: "string", default: "out/fuzz" },
  refusals: { type: "boolean" },
} as const;

export class Report {
  /** The cases that have been written. */
  failures = 0;

  constructor(
    private readonly flags: { readonly output: string; readonly refusals?: boolean },
    /** What each case's name starts with. */
    private readonly prefix: string,
  ) {}

  /** Takes results until so many have not been refused. */
  async take(kind: string, results: AsyncIterable<Result>, wanted: number): Promise<void> {
    if (wanted === 0) return;
    const answered: Outcome[] = [];
    let [refused, rows] = [0, 0];
    for await (const result of results) {
      const { trial, outcome } = result;
      const refusal = outcome.refusals.native?.replace(/\s+/g, " ");
      if (refusal) {
        refused++;
        if (this.flags.refusals) console.log(`refused: ${trial.about}: ${refusal}`);
        continue;
      }
      rows += trial.rows.length;
      answered.push(outcome);
      this.#show(`${kind}, number ${answered.length}`, result);
      if (answered.length >= wanted) break;
    }
    const count = (holds: (outcome: Outcome) => unknown): number => answered.filter(holds).length;
    const gaps = answered.reduce((sum, { unsupportedRows }) => sum + unsupportedRows, 0);
    console.log(
      `${kind}: ${answered.length} answered, and ${refused} more refused. ` +
        `${count((each) => each.difference)} are wrong, ` +
        `and in ${count((each) => each.throwsAlone)} only one side throws. ` +
        `No answer for ${gaps} of ${rows} rows (${((100 * gaps) / rows).toFixed(2)}%). ` +
        `Refused as PMML: ${count((each) => each.refusals.pmml)}, ` +
        `and as ONNX: ${count((each) => each.refusals.onnx)}.`,
    );
  }

  #show(place: string, { trial, outcome, hangsOnOptimizer }: Result): void {
    if (hangsOnOptimizer) console.log(`Whether this throws hangs on the optimizer: ${trial.about}`);
    const difference = outcome.difference ?? (hangsOnOptimizer ? undefined : outcome.throwsAlone);
    if (!difference) return;
    const path = join(this.flags.output, `${this.prefix}-${++this.failures}`);
    writeCase(path, trial, difference.row);
    const about = [place, difference.leg, trial.settings.timeZone ?? []].flat().join(", ");
    console.log(`${path} (${about}): ${trial.about}\n  ${difference.detail}`);
  }
}
