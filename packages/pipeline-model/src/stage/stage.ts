import type { JsonObject } from "@pipeport/files";
import type { Settings } from "@pipeport/plan";
import type { EngineRules } from "../engine-rules.js";
import { EngineVersion } from "../engine-version.js";
import type { Columns, Outputs } from "../lowering/columns.js";
import type { Step } from "../lowering/lower.js";
import { type Accessors, withAccessors } from "../params/accessors.js";
import type { ParamSpecs, ParamValues } from "../params/kinds.js";
import type { ParamMap } from "../params/param-map.js";
import type { Params } from "../params/params.js";
import { randomUid, Transformer } from "./transformer.js";

/** What a lowering may ask beyond its params' values. */
export interface StageContext<Specs extends ParamSpecs> extends Settings {
  /** Whether a param was given a value of its own, be it the default. */
  isSet(name: keyof Specs & string): boolean;
  readonly version: EngineVersion;
}

/** A kind of fitted stage: its params, and the maths. Each engine adds how it is read. */
export interface StageDefinition<Specs extends ParamSpecs, Fitted> {
  /** The class name, without its package. */
  readonly name: string;
  /** Whether it predicts. The last such stage gives a pipeline its default outputs. */
  readonly isModel?: boolean;
  /** @internal For a stage that its engine does not compute in doubles. See `Step`. */
  readonly tolerance?: number;
  /** Every param that can change an answer. */
  readonly params: Specs;
  /** The params that matter only while fitting. Any other is refused when it is set. */
  readonly trainingOnly?: readonly string[];
  lower(
    params: ParamValues<Specs>,
    fitted: Fitted,
    columns: Columns,
    context: StageContext<Specs>,
  ): Outputs | undefined;
}

/** A definition that several engines share. This only has its params' types inferred. */
export function stageDefinition<Specs extends ParamSpecs>(
  definition: StageDefinition<Specs, unknown>,
): StageDefinition<Specs, unknown> {
  return definition;
}

/** Where a stage came from. One that was built by hand has none of this. */
export interface Provenance {
  readonly version?: EngineVersion;
  /** What was noticed when it was loaded. */
  readonly warnings?: readonly string[];
  /** The params that its save sets, and that its class neither uses nor knows to be for training. */
  readonly unknownParams?: readonly (readonly [name: string, value: unknown])[];
  /** What its save has for the params that mattered only while fitting. */
  readonly trainingParams?: readonly (readonly [name: string, value: unknown])[];
  /** What its save held, so that saving the stage again loses nothing. */
  readonly original?: SavedFiles;
  readonly parent?: Params;
}

export interface SavedFiles {
  readonly metadata: string;
  /** Everything else, by its path inside the stage's folder. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** A fitted stage, or one that needs no fitting. */
export class Stage<
  Specs extends ParamSpecs = ParamSpecs,
  Fitted = unknown,
> extends Transformer<Specs> {
  /** @internal */
  readonly definition: StageDefinition<Specs, Fitted>;
  #provenance: Provenance = {};

  /** @internal */
  constructor(
    rules: EngineRules,
    definition: StageDefinition<Specs, Fitted>,
    uid: string,
    /** What the stage learned from its training rows. */
    readonly fitted: Fitted,
  ) {
    super(rules, uid, definition.params, definition.name);
    this.definition = definition;
  }

  /** The estimator that fitted it, with the params of that fit. A loaded stage has none. */
  get parent(): Params | undefined {
    return this.#provenance.parent;
  }

  /** @internal */
  get provenance(): Provenance {
    return this.#provenance;
  }

  /** @internal Takes the params of the estimator that fitted it. */
  inherit(parent: Params): this {
    this.#provenance = { ...this.#provenance, parent };
    return this.takeParams(parent);
  }

  /** @internal Takes the params that an engine saved. */
  restore(
    saved: { readonly params: JsonObject; readonly defaults?: JsonObject },
    provenance: Provenance,
  ): this {
    const { trainingOnly = [] } = this.definition;
    const unknownParams = this.restoreParams(saved)
      .filter((name) => !trainingOnly.includes(name))
      .map((name) => [name, saved.params[name]] as const);
    const trainingParams = Object.entries({ ...saved.defaults, ...saved.params }).filter(([name]) =>
      trainingOnly.includes(name),
    );
    this.#provenance = { ...provenance, unknownParams, trainingParams };
    return this;
  }

  override copy(extra?: ParamMap): this {
    // A subclass may have a constructor of any shape, so only its prototype is taken.
    const given = [this.rules, this.definition, this.uid, this.fitted];
    const copy: this = Reflect.construct(Stage, given, this.constructor);
    copy.#provenance = this.#provenance;
    return copy.takeParams(this, extra);
  }

  /** @internal */
  steps(): Step[] {
    const { uid, definition } = this;
    const { version: savedBy, warnings = [], unknownParams = [] } = this.#provenance;
    const version = savedBy ?? new EngineVersion(this.rules);
    const lower: Step["lower"] = (columns, settings) => {
      const [name, value] =
        unknownParams.find(
          ([own]) => ![own, `${uid}.${own}`].some((as) => settings.harmlessParams?.includes(as)),
        ) ?? [];
      if (name !== undefined) {
        throw columns.refusal(
          `sets the param ${name} to ${JSON.stringify(value)}, which pipeport does not know`,
          `If it changes no answer, give --harmless-param ${name}.`,
        );
      }
      const context = { ...settings, version, isSet: (name: string) => this.isSet(name) };
      return definition.lower(this.paramValues(), this.fitted, columns, context);
    };
    const { name: className, isModel = false, tolerance } = definition;
    const engine = savedBy?.toString();
    const [{ rules }, params] = [version, (): Record<string, string> => this.#paramTexts()];
    return [{ uid, className, isModel, tolerance, rules, engine, warnings, params, lower }];
  }

  /** A default that is made of the uid is new with each fit, and is left out. */
  #paramTexts(): Record<string, string> {
    const { params, defaults } = this.paramsAsJson();
    const { trainingParams = [] } = this.#provenance;
    return Object.fromEntries([
      ...trainingParams.map(([name, value]) => [
        name,
        typeof value === "object" || typeof value === "string"
          ? JSON.stringify(value)
          : String(value),
      ]),
      ...[...defaults].filter(([, text]) => !text.includes(this.uid)),
      ...params,
    ]);
  }
}

/** What `defineStage` gives, whatever its params. */
export interface AnyStageClass {
  /** @internal */
  readonly rules: EngineRules;
  readonly definition: StageDefinition<ParamSpecs, unknown>;
}

/** A stage's class, with a setter and a getter for each param. */
export interface StageClass<Specs extends ParamSpecs = ParamSpecs, Fitted = unknown> {
  new (
    ...given: unknown extends Fitted ? [uid?: string] : [Fitted] | [uid: string, fitted: Fitted]
  ): Stage<Specs, Fitted> & Accessors<Specs>;
  /** @internal */
  readonly rules: EngineRules;
  readonly definition: StageDefinition<Specs, Fitted>;
}

/** A stage of a class whose own constructor may have any shape. */
export function instanceOf(stageClass: AnyStageClass, uid: string, fitted: unknown): Stage {
  const { rules, definition } = stageClass;
  const prototypeOf = typeof stageClass === "function" ? stageClass : Stage;
  return Reflect.construct(Stage, [rules, definition, uid, fitted], prototypeOf);
}

/** Makes the class of one of an engine's stages. */
export function stageClass<Specs extends ParamSpecs, Fitted = unknown>(
  rules: EngineRules,
  definition: StageDefinition<Specs, Fitted>,
): StageClass<Specs, Fitted>;
export function stageClass(
  rules: EngineRules,
  definition: StageDefinition<ParamSpecs, unknown>,
): unknown {
  class Defined extends Stage {
    static readonly rules = rules;
    static readonly definition = definition;

    constructor(...given: readonly unknown[]) {
      const uid = typeof given[0] === "string" ? given[0] : undefined;
      const fitted = given[uid === undefined ? 0 : 1];
      super(rules, definition, uid ?? randomUid(definition.name), fitted);
    }
  }
  return withAccessors(Defined, definition);
}
