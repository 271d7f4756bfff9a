import type { SymbolicColumn } from "@pipeport/plan";
import type { Field } from "@pipeport/table";

export interface SaveOptions {
  /** Whether a model that is already saved there may be replaced. */
  readonly overwrite?: boolean;
}

/** Why a stage is refused. */
export interface Reason {
  /** Follows the stage's name. */
  readonly cause: string;
  readonly remedy?: string;
}

/** What differs between engines, for every stage alike. Each engine supplies its own. */
export interface EngineRules {
  /** As files record it. */
  readonly name: string;
  /** The release whose rules a stage follows if it was built by hand. */
  readonly newestRelease?: string;
  /** The first major release that runs on Java 19, which reads `\b` and prints some numbers otherwise. */
  readonly java19From?: number;
  /** Whether a stage that asks for `Zip` may be given `zip`. */
  readonly ignoresCase?: boolean;
  /** Whether a dot in a column's name steps into a struct. */
  readonly hasDottedPaths?: boolean;
  /** Whether each stage runs, and so can throw, even where nothing uses its outputs. */
  readonly isEager?: boolean;
  /** By param: another that says the same thing, and is cleared when this one is set. */
  readonly alternativeParams?: ReadonlyMap<string, string>;

  /** A column's own name, where a param may hold it in quotes. */
  unquote?(name: string): string;
  /** The names and categories that a column's metadata gives its slots. */
  attributesOf?(field: Field): SymbolicColumn["attribute"];
  /** The reverse of `attributesOf`. */
  metadataOf?(column: Pick<SymbolicColumn, "type" | "attribute">): Field["metadata"];
  /** Why an input column cannot be read as the engine reads it, if that is so. */
  checkInput?(field: Field): Reason | undefined;
  /** What a param means, for `explainParams`. */
  describeParam?(className: string, name: string): string | undefined;
  /** Writes a stage, a pipeline or an estimator in the engine's own format. */
  save?(instance: { readonly uid: string }, path: string, options: SaveOptions): Promise<void>;
}

/** Names are taken as they are written, and a stage runs only where its output is needed. */
export const PLAIN_RULES: EngineRules = { name: "no engine" };

/** A column's field, with its attributes in the form in which the engine passes them on. */
export function fieldOf(
  column: Pick<Field, "name"> & Pick<SymbolicColumn, "type" | "attribute">,
  rules: EngineRules,
): Field {
  const [{ name, type }, metadata] = [column, rules.metadataOf?.(column)];
  return metadata ? { name, type, metadata } : { name, type };
}
