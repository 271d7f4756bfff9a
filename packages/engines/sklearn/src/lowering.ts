/** Lowers an estimator with all that it holds, as a part of one stage. */

import type { Columns, Prediction } from "@pipeport/pipeline-model";
import type { Node } from "@pipeport/plan";
import { readerOf, whyUnread } from "./classes.js";
import { checkColumns } from "./data/columns.js";
import type { Data } from "./data/data.js";
import type { Dump } from "./dump/read.js";
import type { Saved } from "./dump/values.js";
import type { Reader, Scope } from "./scope.js";

export class Lowering implements Scope {
  constructor(
    private readonly columns: Columns,
    private readonly saved: Saved,
    /** The stage's own estimator. */
    private readonly outermost: Saved,
    private readonly dump: Dump,
  ) {}

  get givesFrame(): boolean {
    const output = this.saved.find("_sklearn_output_config")?.find("transform");
    return output ? output.text() !== "default" : this.dump.givesFrames;
  }

  get isHeld(): boolean {
    return this.saved !== this.outermost;
  }

  transform(part: Saved, data: Data): Data {
    const [scope, { transform, sequence, fork }] = this.#enter(part, data);
    if (sequence) return sequence(part).reduce((soFar, step) => scope.transform(step, soFar), data);
    if (fork) {
      const { branches, join } = fork(part);
      const parts = branches.map(({ transformer, select }) =>
        transformer ? scope.transform(transformer, select(data)) : select(data),
      );
      return join(parts, scope);
    }
    if (!transform) throw scope.#lacks("transform");
    const result = transform(part, data, scope);
    return scope.givesFrame && result.container === "array" ? this.#asFrame(result) : result;
  }

  inverse(part: Saved, data: Data): Data {
    const [scope, { inverse, sequence }] = this.#enter(part);
    if (sequence)
      return sequence(part).reduceRight((soFar, step) => scope.inverse(step, soFar), data);
    if (!inverse) throw scope.#lacks("inverse_transform");
    return inverse(part, data, scope);
  }

  /** With only what the estimator offers, as those that hold it choose by that. */
  predict(part: Saved, data: Data): Prediction {
    const [scope, { predict, sequence }] = this.#enter(part, data);
    const steps = sequence?.(part) ?? [];
    const last = steps.at(-1);
    if (last) {
      const features = steps.slice(0, -1).reduce((soFar, at) => scope.transform(at, soFar), data);
      return scope.predict(last, features);
    }
    if (!predict) throw scope.#lacks("predict");
    const all = predict(part, data, scope);
    const offered = (method: string, value: Node | undefined): Node | undefined => {
      if (!part.methods.includes(method)) return undefined;
      if (!value) throw scope.#lacks(method);
      return value;
    };
    const probability = offered("predict_proba", all.probability);
    return { ...all, probability, decision: offered("decision_function", all.decision) };
  }

  reject(when: Node, reason: string): void {
    const where = this.isHeld ? `in ${this.saved.path}, ` : "";
    this.columns.reject(when, where + reason);
  }

  unsupported(when: Node, condition: string): void {
    this.columns.unsupported(when, condition);
  }

  error(problem: string): Error {
    return this.saved.error(problem);
  }

  refusal(cause: string, remedy?: string): Error {
    const { path, className } = this.saved;
    const holder = this.isHeld ? `holds the ${className} ${path}, which ` : "";
    return this.columns.refusal(holder + cause, remedy);
  }

  /** Refuses an estimator that no reader knows. */
  reader(): Reader {
    const reader = readerOf(this.saved);
    if (reader) return reader;
    const { cause, remedy } = whyUnread(this.saved);
    throw this.refusal(cause, remedy);
  }

  #enter(part: Saved, data?: Data): [Lowering, Reader] {
    const scope = new Lowering(this.columns, part, this.outermost, this.dump);
    const reader = scope.reader();
    if (data && !reader.takesAnyColumns && !reader.sequence) checkColumns(part, data);
    return [scope, reader];
  }

  #asFrame(array: Data): Data {
    const blocks = array.blocks.map((block) =>
      block.dtype === "str" && this.dump.infersStrings ? { ...block, nulls: ["NaN"] } : block,
    );
    return { ...array, container: "frame", blocks };
  }

  #lacks(method: string): Error {
    return this.refusal(`is a ${this.saved.className}, whose ${method} pipeport does not read`);
  }
}
