import { InputError, quote } from "@pipeport/errors";
import type { ColumnNames } from "../../column-names.js";
import type { ReadOptions } from "../../read-options.js";
import type { Schema } from "../../schema.js";

/**
 * Whether the spaces that follow each delimiter of the top row are part of it. Spark and pandas
 * keep them, so a model may have been fitted with them: only its categories can tell.
 */
export function isPadded(
  top: readonly (string | null)[],
  names: ColumnNames,
  wanted: Schema,
  { verbatim, categories }: ReadOptions,
): boolean {
  if (verbatim || top.length < 2 || !top.slice(1).every((field) => field?.startsWith(" ")))
    return false;
  const texts = wanted.filter(({ name, type }) => type.kind === "string" && names.position(name));
  if (verbatim === false || !categories || texts.length === 0) return true;
  const votes = new Set(
    texts.flatMap(({ name }) => {
      const known = categories(name);
      const spaced = known.filter((text) => text.startsWith(" "));
      return known.length > 0 ? [2 * spaced.length <= known.length] : [];
    }),
  );
  if (votes.size === 1) return votes.has(true);
  throw new InputError(
    `${names.source} has a space after each delimiter, and the model does not show whether ` +
      `${quote(texts[0].name)} was fitted with it. Give --verbatim to keep the spaces, as Spark ` +
      "does, or --no-verbatim to drop them.",
  );
}
