import type { Dimension } from "../../model.js";
import { tensorAttribute, textsAttribute } from "../../node.js";
import type { ElementType } from "../../tensor.js";
import type { Inferred, ShapeRule, Site } from "../site.js";
import { agree, InferenceError, product } from "../sizes.js";
import { sameAsInput } from "./elementwise.js";
import { ranked } from "./layout.js";

/** A list that an operator takes in any of several types, as `keys_strings` or `keys_int64s`. */
function typedList(
  { node }: Site,
  stem: string,
): { element: ElementType; length: number } | undefined {
  const held = tensorAttribute(node, `${stem}_tensor`);
  if (held) return { element: held.element, length: held.dims[0] };
  const suffixes = { strings: "string", int64s: "int64", ints: "int64", floats: "float" } as const;
  for (const [suffix, element] of Object.entries(suffixes)) {
    const value = node.attributes[`${stem}_${suffix}`]?.value;
    if (Array.isArray(value) && value.length > 0) return { element, length: value.length };
  }
  return undefined;
}

/** A vector counts as one row. */
function rowsOf(site: Site): Dimension {
  const shape = site.shape(0);
  return shape?.length === 2 ? shape[0] : undefined;
}

function classifier(site: Site): Inferred[] {
  const labels = typedList(site, "classlabels");
  // An SVM without probabilities scores each pair of classes, and one score may stand for two.
  const isPerClass =
    site.node.opType === "TreeEnsembleClassifier" ||
    (site.numbers("intercepts")?.length ?? 0) === labels?.length;
  return [
    {
      element: labels?.element,
      shape: site.node.opType === "SVMClassifier" ? undefined : [rowsOf(site)],
    },
    { shape: [rowsOf(site), isPerClass ? labels?.length : undefined] },
  ];
}

function labelEncoder(site: Site): Inferred {
  if (site.version < 2) return { shape: site.shape(0) };
  const [keys, values, given] = [
    typedList(site, "keys"),
    typedList(site, "values"),
    site.element(0),
  ];
  const isListed = (stem: string): boolean =>
    Object.keys(site.node.attributes).some((name) => name.startsWith(stem));
  if (!isListed("keys_") || !isListed("values_"))
    throw new InferenceError("needs both keys and values");
  if (keys && given && keys.element !== given)
    throw new InferenceError(`has ${keys.element} keys, and reads ${given}`);
  agree(keys?.length, values?.length, "needs a value for each key");
  return { element: values?.element, shape: site.shape(0) };
}

const regressor =
  (name: string): ShapeRule =>
  (site) => ({ shape: [rowsOf(site), site.number(name, 0) || undefined] });

export const CLASSICAL_RULES: Record<string, ShapeRule> = {
  "ai.onnx.ml.Binarizer": sameAsInput,
  "ai.onnx.ml.Imputer": sameAsInput,
  "ai.onnx.ml.Normalizer": sameAsInput,
  "ai.onnx.ml.Scaler": sameAsInput,
  "ai.onnx.ml.LabelEncoder": labelEncoder,
  "ai.onnx.ml.LinearClassifier": classifier,
  "ai.onnx.ml.SVMClassifier": classifier,
  "ai.onnx.ml.TreeEnsembleClassifier": classifier,
  "ai.onnx.ml.LinearRegressor": regressor("targets"),
  "ai.onnx.ml.TreeEnsembleRegressor": regressor("n_targets"),
  "ai.onnx.ml.TreeEnsemble": regressor("n_targets"),
  "ai.onnx.ml.CategoryMapper": (site) => ({
    element: site.element(0) && (site.element(0) === "string" ? "int64" : "string"),
    shape: site.shape(0),
  }),
  "ai.onnx.ml.OneHotEncoder": ranked((shape, site) => ({
    shape: [...shape, typedList(site, "cats")?.length],
  })),
  "ai.onnx.ml.ArrayFeatureExtractor": ranked((shape, site) => {
    const indices = site.shape(1);
    // The standard gives no shape for a vector. ONNX Runtime makes it one row.
    return shape.length < 2 ? {} : { shape: shape.with(-1, indices && product(indices)) };
  }),
  "ai.onnx.ml.ZipMap": (site) => {
    const key = textsAttribute(site.node, "classlabels_strings")?.length ? "string" : "int64";
    return {
      type: {
        kind: "sequence",
        item: { kind: "map", key, item: { kind: "tensor", element: "float" } },
      },
    };
  },
  TfIdfVectorizer: ranked((shape, site) => {
    const last = site.numbers("ngram_indexes")?.reduce((most, index) => Math.max(most, index), 0);
    return { shape: [...shape.slice(0, -1), last === undefined ? last : last + 1] };
  }),
};
