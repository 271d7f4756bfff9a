/** Finds an object's reader by its class, or says why it has none. */

import type { Reason } from "@pipeport/pipeline-model";
import type { Saved } from "./dump/values.js";
import { FAMILIES } from "./readers.js";
import type { Reader } from "./scope.js";
import { STAND_IN_REMEDY, traced } from "./traces/trace.js";

export interface ReadClass {
  /** With its package: "sklearn.Ridge". */
  readonly name: string;
  readonly family: string;
  readonly reader: Reader;
}

export const READ_CLASSES: readonly ReadClass[] = Object.entries(FAMILIES).flatMap(
  ([family, aliases]) =>
    aliases.flatMap(([reader, ...lines]) =>
      lines
        .flatMap((line) => line.split(" "))
        .map((name) => ({ name: name.includes(".") ? name : `sklearn.${name}`, family, reader })),
    ),
);

const READERS = new Map(READ_CLASSES.map(({ name, reader }) => [name, reader]));

/** scikit-learn's other classes that predict or transform, by the reason that they are not read. */
export const UNREAD_CLASSES: Readonly<Record<string, readonly string[]>> = {
  "takes a dict or a list for each row, where a file takes columns": [
    "DictVectorizer",
    "FeatureHasher",
    "MultiLabelBinarizer",
  ],
  "encodes targets, and is no step of a pipeline": ["LabelEncoder", "LabelBinarizer"],
  "solves for the whole batch at once, so that a row's answer hangs on the other rows": [
    "NMF",
    "MiniBatchNMF",
  ],
  "runs a sparse solver for each row": [
    "DictionaryLearning",
    "MiniBatchDictionaryLearning",
    "SparseCoder",
  ],
  "gives a column for each training row": ["KNeighborsTransformer", "RadiusNeighborsTransformer"],
  "embeds a row by a graph of its neighbours": ["Isomap", "LocallyLinearEmbedding"],
  "needs a Fourier transform": ["PolynomialCountSketch"],
  "cuts images into patches, and so gives many rows for one": ["PatchExtractor"],
};

/** What a subclass may replace, as none of it has a say once the estimator is fitted. */
const HARMLESS =
  /^(__(?!getattr|call)\w+__|_abc_impl|_sklearn_auto_wrap_output_keys|_parameter_constraints|_more_tags|(_?|partial_)fit(_transform|_predict)?|score|[gs]et_params|get_feature_names_out|set_\w+_request)$/;

/** The nearest class that is read, and what those below it replace. */
function ancestorOf({ lineage }: Saved): { name?: string; replaced: string[] } {
  const at = lineage.findIndex(({ name }) => READERS.has(name));
  const replaced = lineage.slice(0, Math.max(at, 0)).flatMap(({ overrides }) => overrides);
  return { name: lineage[at]?.name, replaced: replaced.filter((name) => !HARMLESS.test(name)) };
}

export function readerOf(saved: Saved): Reader | undefined {
  if (saved.has("transform_trace") || saved.has("inverse_transform_trace")) return traced;
  const { name, replaced } = ancestorOf(saved);
  return name && replaced.length === 0 ? READERS.get(name) : undefined;
}

export function whyUnread(saved: Saved): Reason {
  const { name, replaced } = ancestorOf(saved);
  const remedy = saved.methods.includes("predict") ? undefined : STAND_IN_REMEDY;
  if (name)
    return { cause: `is a subclass of ${name} that overrides ${replaced.join(", ")}`, remedy };
  const own = saved.lineage[0].name;
  const known = Object.entries(UNREAD_CLASSES).find(([, names]) =>
    names.some((each) => own === `sklearn.${each}`),
  );
  return { cause: known?.[0] ?? `is of the class ${own}, which pipeport does not know`, remedy };
}
