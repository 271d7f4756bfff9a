import { InputError } from "@pipeport/errors";
import { plainJson } from "./json.js";
import { jsonOf, type Param } from "./kinds.js";

/** One param of one instance, such as `lr.maxIter`. */
export class ParamKey<T> {
  readonly #spec: Param<T>;

  /** @internal */
  constructor(
    /** The instance's uid, which its copies and its fitted models share. */
    readonly parent: string,
    readonly name: string,
    spec: Param<T>,
  ) {
    this.#spec = spec;
  }

  /** This param with a value, for a `ParamMap`. */
  w(value: T): ParamPair<T> {
    return { param: this, value: this.parse(value) };
  }

  /** @internal */
  parse(given: unknown): T {
    const value = this.#spec.parse(given);
    if (value !== undefined) return value;
    const shown = typeof given === "number" ? given : plainJson(given)?.slice(0, 200);
    const problem = `the param ${this.name} must be ${this.#spec.expects}, not ${shown}`;
    throw new InputError(`${this.parent}: ${problem}.`);
  }

  /** @internal */
  jsonOf(value: T): string {
    return jsonOf(this.#spec, value);
  }

  toString(): string {
    return `${this.parent}__${this.name}`;
  }
}

export interface ParamPair<T = unknown> {
  readonly param: ParamKey<T>;
  readonly value: T;
}

/** Values that override params for one `fit` or `transform`. Each is for one instance alone. */
export class ParamMap implements Iterable<ParamPair> {
  readonly #pairs = new Map<string, ParamPair>();

  constructor(...pairs: readonly ParamPair[]) {
    for (const pair of pairs) this.#pairs.set(String(pair.param), pair);
  }

  put<T>(param: ParamKey<T>, value: NoInfer<T>): this {
    this.#pairs.set(String(param), param.w(value));
    return this;
  }

  get<T>(param: ParamKey<T>): T | undefined {
    const pair = this.#pairs.get(String(param));
    return pair && param.parse(pair.value);
  }

  /** A new map with the values of both. Where both have a param, `other` wins. */
  concat(other: ParamMap): ParamMap {
    return new ParamMap(...this, ...other);
  }

  [Symbol.iterator](): Iterator<ParamPair> {
    return this.#pairs.values();
  }

  toString(): string {
    const pairs = [...this].map(({ param, value }) => `${param}: ${param.jsonOf(value)}`);
    return `{${pairs.join(", ")}}`;
  }
}
