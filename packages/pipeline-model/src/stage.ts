import { InputError, quote, suggestion } from "@pipeport/errors";
import type { Columns, Outputs } from "./lowering/columns.js";
import type { Settings, Step } from "./lowering/lower.js";
import type { ParamSpecs, ParamValues } from "./params.js";
import type { SavedStage } from "./spark/saved-stage.js";
import { randomUid, Transformer } from "./transformer.js";
import { EngineVersion } from "./version.js";

/** What a lowering may ask beyond its params' values. */
export interface StageContext<Specs extends ParamSpecs> extends Settings {
  /** Whether a param was given a value of its own, be it the default. */
  isSet(name: keyof Specs & string): boolean;
  readonly version: EngineVersion;
}

/** A kind of fitted stage: its params, what was fitted, and the maths. */
export interface StageDefinition<Specs extends ParamSpecs, Fitted> {
  /** The class name, without its package. */
  readonly name: string;
  /** Whether it predicts. The last such stage gives a pipeline its default outputs. */
  readonly isModel?: boolean;
  /** Every param that can change an answer. */
  readonly params: Specs;
  /** The params that matter only while fitting. Any other is reported when it is set. */
  readonly trainingOnly?: readonly string[];
  /** Reads what was fitted. A stage that is not fitted has none. */
  load?(saved: SavedStage): Promise<Fitted>;
  lower(
    params: ParamValues<Specs>,
    fitted: Fitted,
    columns: Columns,
    context: StageContext<Specs>,
  ): Outputs | undefined;
}

export class Stage<Specs extends ParamSpecs = ParamSpecs, Fitted = unknown> extends Transformer {
  readonly #definition: StageDefinition<Specs, Fitted>;
  readonly #set = new Map<string, unknown>();
  readonly #savedDefaults = new Map<string, unknown>();
  readonly #warnings: string[] = [];
  #version = EngineVersion.NEWEST;

  /** @internal */
  constructor(
    definition: StageDefinition<Specs, Fitted>,
    uid: string,
    /** What the stage learned from its training rows. */
    readonly fitted: Fitted,
  ) {
    super(uid);
    this.#definition = definition;
  }

  set<Name extends keyof Specs & string>(name: Name, value: ParamValues<Specs>[Name]): this {
    this.#set.set(name, this.#parse(name, value));
    return this;
  }

  get<Name extends keyof Specs & string>(name: Name): ParamValues<Specs>[Name];
  get(name: string): unknown {
    const fallback = this.#spec(name).default;
    if (this.#set.has(name)) return this.#set.get(name);
    if (this.#savedDefaults.has(name)) return this.#savedDefaults.get(name);
    if (fallback) return fallback(this.uid);
    throw new InputError(`${this.uid} has no value for its param ${quote(name)}.`);
  }

  isSet(name: keyof Specs & string): boolean {
    return this.#set.has(name);
  }

  /** @internal Takes the params, and the version, that an engine saved. */
  restore(saved: Pick<SavedStage, "params" | "defaults" | "version">): this {
    const { params, trainingOnly = [] } = this.#definition;
    this.#version = saved.version;
    for (const [name, value] of Object.entries(saved.defaults)) {
      if (Object.hasOwn(params, name)) this.#savedDefaults.set(name, this.#parse(name, value));
    }
    for (const [name, value] of Object.entries(saved.params)) {
      if (value === null) continue;
      if (Object.hasOwn(params, name)) this.#set.set(name, this.#parse(name, value));
      else if (!trainingOnly.includes(name)) {
        this.#warnings.push(
          `${this.uid} sets the param ${name} to ${JSON.stringify(value)}, which pipeport does ` +
            "not know. If it changes what the stage gives, the answers will differ.",
        );
      }
    }
    if (saved.version.isNewerThanKnown) {
      this.#warnings.push(
        `The model was saved by ${saved.version}, which is newer than any that pipeport was ` +
          "tested with. Check its answers with `pipeport verify --expected`.",
      );
    }
    return this;
  }

  /** @internal */
  steps(): Step[] {
    const definition = this.#definition;
    const version = this.#version;
    const lower: Step["lower"] = (columns, settings) => {
      const context = { ...settings, version, isSet: (name: string) => this.#set.has(name) };
      return definition.lower(this.#values(), this.fitted, columns, context);
    };
    const { name: className, isModel = false } = definition;
    const engine = version === EngineVersion.NEWEST ? undefined : String(version);
    return [{ uid: this.uid, className, isModel, engine, warnings: this.#warnings, lower }];
  }

  #values(): ParamValues<Specs>;
  #values(): unknown {
    const names = Object.keys(this.#definition.params);
    return Object.fromEntries(names.map((name) => [name, this.get(name)]));
  }

  #spec(name: string): ParamSpecs[string] {
    const { params } = this.#definition;
    if (Object.hasOwn(params, name)) return params[name];
    const hint = suggestion(name, Object.keys(params));
    throw new InputError(`${this.uid} has no param ${quote(name)}. ${hint}`);
  }

  #parse(name: string, given: unknown): unknown {
    const { parse, expects } = this.#spec(name);
    const value = parse(given);
    if (value !== undefined) return value;
    const shown = JSON.stringify(given)?.slice(0, 200);
    throw new InputError(`${this.uid}: the param ${name} must be ${expects}, not ${shown}.`);
  }
}

/** Spark's `setInputCol` and `getInputCol`, for each param. */
export type Accessors<Specs extends ParamSpecs> = {
  [Name in keyof Specs & string as `set${Capitalize<Name>}`]: <Self>(
    this: Self,
    value: NonNullable<ParamValues<Specs>[Name]>,
  ) => Self;
} & {
  [Name in keyof Specs & string as `get${Capitalize<Name>}`]: () => ParamValues<Specs>[Name];
};

export interface StageClass<Specs extends ParamSpecs = ParamSpecs, Fitted = unknown> {
  new (
    ...given: unknown extends Fitted ? [uid?: string] : [Fitted] | [uid: string, fitted: Fitted]
  ): Stage<Specs, Fitted> & Accessors<Specs>;
  readonly definition: StageDefinition<Specs, Fitted>;
}

/** What `defineStage` gives, whatever its params. */
export interface AnyStageClass {
  readonly definition: StageDefinition<ParamSpecs, unknown>;
}

/** Makes the class of a stage, with a setter and a getter for each param. */
export function defineStage<Specs extends ParamSpecs, Fitted = unknown>(
  definition: StageDefinition<Specs, Fitted>,
): StageClass<Specs, Fitted>;
export function defineStage(definition: StageDefinition<ParamSpecs, unknown>): unknown {
  class Defined extends Stage {
    static readonly definition = definition;

    constructor(...given: readonly unknown[]) {
      const uid = typeof given[0] === "string" ? given[0] : undefined;
      super(definition, uid ?? randomUid(definition.name), given[uid === undefined ? 0 : 1]);
    }
  }
  for (const name of Object.keys(definition.params)) {
    const capitalised = name[0].toUpperCase() + name.slice(1);
    Object.assign(Defined.prototype, {
      [`set${capitalised}`](this: Stage, value: unknown): Stage {
        return this.set(name, value);
      },
      [`get${capitalised}`](this: Stage): unknown {
        return this.get(name);
      },
    });
  }
  return Object.defineProperty(Defined, "name", { value: definition.name });
}
