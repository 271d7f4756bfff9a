import { InputError } from "@pipeport/errors";
import { type ParamKey, ParamMap, type ParamPair } from "@pipeport/pipeline-model";

/** Builds every combination of some params' values. */
export class ParamGridBuilder {
  readonly #axes = new Map<string, readonly ParamPair[]>();

  addGrid<T>(param: ParamKey<T>, values: readonly NoInfer<T>[]): this {
    if (values.length === 0) throw new InputError(`The grid has no value for ${param}.`);
    this.#axes.set(
      String(param),
      values.map((value) => param.w(value)),
    );
    return this;
  }

  /** Gives these values to every combination. */
  baseOn(...fixed: readonly (ParamPair | ParamMap)[]): this {
    const pairs = fixed.flatMap((given) => (given instanceof ParamMap ? [...given] : given));
    for (const pair of pairs) this.#axes.set(String(pair.param), [pair]);
    return this;
  }

  /** The param that was added last changes fastest, as in PySpark. */
  build(): ParamMap[] {
    return [...this.#axes.values()].reduce(
      (maps, axis) => maps.flatMap((map) => axis.map((pair) => new ParamMap(...map, pair))),
      [new ParamMap()],
    );
  }
}
