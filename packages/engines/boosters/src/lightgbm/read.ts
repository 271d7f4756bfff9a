import { InputError } from "@pipeport/errors";
import { parseJson } from "@pipeport/files";
import { type Label, upTo } from "@pipeport/plan";

/** The `name=value` lines of LightGBM's model text: the header's, and then each tree's. */
export interface LightGbmModel {
  readonly header: ReadonlyMap<string, string>;
  readonly trees: readonly ReadonlyMap<string, string>[];
  readonly featureCount: number;
  readonly outputCount: number;
  readonly categoricalFeatures: readonly number[];
  /** Of each Categorical of the frame that it was fitted on. */
  readonly pandasCategories: readonly (readonly Label[])[];
}

/** SynapseML saves a serialized Java object, which holds LightGBM's own text as one string. */
export function readLightGbm(bytes: Uint8Array, source: string): LightGbmModel {
  const text = new TextDecoder().decode(bytes).replaceAll("\r\n", "\n");
  const [start, end] = [text.indexOf("tree\nversion="), text.indexOf("\nend of trees")];
  if (start < 0 || end < start)
    throw new InputError(`${source} is cut off, or holds no LightGBM model.`);
  const [header, ...trees] = text
    .slice(start, end)
    .split(/^Tree=\d+$/m)
    .map(entriesOf);
  const [highest] = numbersIn(header, "max_feature_idx");
  const [outputCount] = numbersIn(header, "num_tree_per_iteration");
  if (!(highest >= 0 && outputCount >= 1))
    throw new InputError(`${source} holds a damaged LightGBM model.`);
  const rest = text.slice(end);
  const listed = /^\[categorical_feature: ([\d,]+)\]$/m.exec(rest)?.[1].split(",").map(Number);
  // A number's range is in brackets, and a feature that no tree can use has none.
  const ranges = header.get("feature_infos")?.split(" ") ?? [];
  const lists = parseJson(/^pandas_categorical:(.*)$/m.exec(rest)?.[1] ?? "null", source);
  return {
    header,
    trees,
    featureCount: highest + 1,
    outputCount,
    categoricalFeatures: listed ?? upTo(ranges.length).filter((at) => /^-?\d/.test(ranges[at])),
    pandasCategories: Array.isArray(lists) ? lists.filter(Array.isArray) : [],
  };
}

/** Undefined where LightGBM made them up. */
export function featureNamesOf({ header }: LightGbmModel): string[] | undefined {
  const names = header.get("feature_names")?.split(" ") ?? [];
  return names.every((name, at) => name === `Column_${at}`) ? undefined : names;
}

function entriesOf(section: string): Map<string, string> {
  return new Map(
    [...section.matchAll(/^(\w+)(?:=(.*))?$/gm)].map(([, name, value = ""]) => [name, value]),
  );
}

export function numbersIn(section: ReadonlyMap<string, string>, name: string): number[] {
  const words = section.get(name)?.match(/\S+/g) ?? [];
  return words.map((word) => Number(word.replace("inf", "Infinity")));
}
