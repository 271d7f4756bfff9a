import { InputError, quote, RefusalError, suggestion } from "@pipeport/errors";
import type { JsonObject } from "@pipeport/files";
import type { EngineRules, SaveOptions } from "../engine-rules.js";
import { jsonOf, type ParamSpecs, type ParamValues } from "./kinds.js";
import { ParamKey, ParamMap } from "./param-map.js";

/** By name, each as JSON text. */
type ParamTexts = ReadonlyMap<string, string>;

/** Another spelling of `save`: `model.write().overwrite().save(path)`. */
export interface Writer {
  overwrite(): Writer;
  save(path: string): Promise<void>;
}

/** Anything with a uid and params: a transformer, an estimator or an evaluator. */
export abstract class Params<Specs extends ParamSpecs = ParamSpecs> {
  /** @internal */
  readonly rules: EngineRules;
  readonly #specs: ParamSpecs;
  readonly #className: string;
  readonly #set = new Map<string, unknown>();
  readonly #savedDefaults = new Map<string, unknown>();

  /** @internal */
  constructor(
    rules: EngineRules,
    readonly uid: string,
    specs?: Specs,
    className = "",
  ) {
    this.rules = rules;
    this.#specs = specs ?? {};
    this.#className = className;
  }

  /** Another instance with the same uid, and with those values of `extra` that are for it. */
  abstract copy(extra?: ParamMap): Params<Specs>;

  set<Name extends keyof Specs & string>(name: Name, value: ParamValues<Specs>[Name]): this {
    this.#put(name, value);
    return this;
  }

  get<Name extends keyof Specs & string>(name: Name): ParamValues<Specs>[Name];
  get(name: string): unknown {
    const value = this.#valueOf(name);
    if (value !== undefined || this.#spec(name).default) return value;
    throw new InputError(`${this.uid} has no value for its param ${quote(name)}.`);
  }

  isSet(name: string): boolean {
    return this.#set.has(name);
  }

  /** Goes back to the default. */
  clear<Name extends keyof Specs & string>(name: Name): this {
    this.#spec(name);
    this.#set.delete(name);
    return this;
  }

  /** The key under which a `ParamMap` holds a value for this instance's param. */
  getParam<Name extends keyof Specs & string>(name: Name): ParamKey<ParamValues<Specs>[Name]>;
  getParam(name: string): ParamKey<unknown> {
    return this.#key(name);
  }

  /** A line for each param, with its meaning, its default and its value. */
  explainParams(): string {
    return this.#names()
      .sort()
      .map((name) => this.#explain(name))
      .join("\n");
  }

  explainParam<Name extends keyof Specs & string>(name: Name): string {
    return this.#explain(name);
  }

  /** Every param that has a value, be it the default. */
  extractParamMap(): ParamMap {
    const pairs = this.#names().map((name) => ({
      param: this.#key(name),
      value: this.#valueOf(name),
    }));
    return new ParamMap(...pairs.filter(({ value }) => value !== undefined));
  }

  /** Writes a folder in the engine's own format, whole or not at all. */
  async save(path: string, options: SaveOptions = {}): Promise<void> {
    if (this.rules.save) return this.rules.save(this, path, options);
    const cause = `came from ${this.rules.name}, and pipeport cannot write such a save`;
    throw new RefusalError("save this model", [{ subject: this.uid, cause }]);
  }

  write(): Writer {
    const writer = (overwrite: boolean): Writer => ({
      overwrite: () => writer(true),
      save: (path) => this.save(path, { overwrite }),
    });
    return writer(false);
  }

  /** @internal The instances that it holds. */
  parts(): readonly Params[] {
    return [];
  }

  /** @internal */
  paramValues(): ParamValues<Specs>;
  paramValues(): unknown {
    return Object.fromEntries(this.#names().map((name) => [name, this.get(name)]));
  }

  /** @internal The values that are set, and the defaults. */
  paramsAsJson(): { params: ParamTexts; defaults: ParamTexts } {
    const texts = (read: (name: string) => unknown): Map<string, string> =>
      new Map(
        this.#names()
          .filter((name) => read(name) !== undefined)
          .map((name) => [name, jsonOf(this.#spec(name), read(name))]),
      );
    return {
      params: texts((name) => this.#set.get(name)),
      defaults: texts((name) => this.#defaultOf(name)),
    };
  }

  /** @internal Takes the values of the params that both have, and then those of `extra`. */
  takeParams(from: Params, extra?: ParamMap): this {
    for (const name of this.#names()) {
      if (from.#set.has(name)) this.#set.set(name, from.#set.get(name));
      if (from.#savedDefaults.has(name))
        this.#savedDefaults.set(name, from.#savedDefaults.get(name));
    }
    for (const { param, value } of extra ?? []) {
      // A model has its estimator's uid, but not every one of its params.
      if (param.parent === this.uid && this.#has(param.name)) this.#put(param.name, value);
    }
    return this;
  }

  /** @internal Takes saved values, and gives the names of those that are set but not known. */
  restoreParams(saved: { readonly params: JsonObject; readonly defaults?: JsonObject }): string[] {
    for (const [name, value] of Object.entries(saved.defaults ?? {})) {
      if (this.#has(name)) this.#savedDefaults.set(name, this.#key(name).parse(value));
    }
    const names = Object.keys(saved.params).filter((name) => saved.params[name] !== null);
    for (const name of names.filter((name) => this.#has(name))) {
      this.#set.set(name, this.#key(name).parse(saved.params[name]));
    }
    return names.filter((name) => !this.#has(name));
  }

  #put(name: string, value: unknown): void {
    this.#set.set(name, this.#key(name).parse(value));
    const alternative = this.rules.alternativeParams?.get(name);
    if (alternative) this.#set.delete(alternative);
  }

  #valueOf(name: string): unknown {
    return this.#set.has(name) ? this.#set.get(name) : this.#defaultOf(name);
  }

  #defaultOf(name: string): unknown {
    return this.#savedDefaults.get(name) ?? this.#spec(name).default?.(this.uid);
  }

  #explain(name: string): string {
    const spec = this.#spec(name);
    const values = Object.entries({ default: this.#defaultOf(name), current: this.#set.get(name) })
      .filter(([, value]) => value !== undefined)
      .map(([label, value]) => `${label}: ${jsonOf(spec, value)}`);
    const meaning = [
      spec.doc ?? this.rules.describeParam?.(this.#className, name),
      spec.expects,
    ].filter(Boolean);
    return `${name}: ${meaning.join("; ")} (${values.join(", ") || "undefined"})`;
  }

  #key(name: string): ParamKey<unknown> {
    return new ParamKey(this.uid, name, this.#spec(name));
  }

  #names(): string[] {
    return Object.keys(this.#specs);
  }

  #has(name: string): boolean {
    return Object.hasOwn(this.#specs, name);
  }

  #spec(name: string): ParamSpecs[string] {
    if (this.#has(name)) return this.#specs[name];
    const hint = suggestion(name, this.#names());
    throw new InputError(`${this.uid} has no param ${quote(name)}. ${hint}`);
  }
}
