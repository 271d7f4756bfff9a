import { InputError } from "@pipeport/errors";
import { decodeText, JsonRecord, parseJson } from "@pipeport/files";
import { type Label, upTo } from "@pipeport/plan";

/** CatBoost's JSON. Its numbers and its categorical features are each counted from 0, apart. */
export interface CatBoostModel {
  readonly release?: string;
  readonly loss: string;
  /** A classifier's. */
  readonly classes?: readonly Label[];
  /** The probability above which the second of two classes wins. */
  readonly threshold: number;
  readonly featureCount: number;
  readonly featureNames?: readonly string[];
  readonly numbers: readonly JsonRecord[];
  readonly categoricals: readonly JsonRecord[];
  /** The target statistics of categories that the trees test, and their counts by `identifier`. */
  readonly statistics: readonly JsonRecord[];
  readonly counts?: JsonRecord;
  /** The categories of the pool that it was saved with, each with its signed 32-bit hash. */
  readonly hashes: ReadonlyMap<string, number>;
  readonly trees: readonly JsonRecord[];
  readonly isOblivious: boolean;
  readonly scale: number;
  readonly biases: readonly number[];
}

export function readCatBoost(bytes: Uint8Array, source: string): CatBoostModel {
  if (Buffer.from(bytes.subarray(0, 4)).toString("latin1") === "CBM1") {
    throw new InputError(
      `${source} is in CatBoost's binary format. Save it as JSON, with the training pool if it has categories:\n` +
        '  model.save_model("model.json", format="json", pool=pool)',
    );
  }
  const root = new JsonRecord(parseJson(decodeText(bytes, source), source), source);
  const [features, info] = [root.record("features_info"), root.record("model_info")];
  const listed = (name: string): JsonRecord[] => (features.has(name) ? features.records(name) : []);
  const [numbers, categoricals] = [listed("float_features"), listed("categorical_features")];
  const all = [...numbers, ...categoricals].sort(
    (a, b) => a.number("flat_feature_index") - b.number("flat_feature_index"),
  );
  if (all.some((feature, at) => feature.number("flat_feature_index") !== at))
    throw new InputError(`${source} has features that are neither numbers nor categories.`);
  const names = all.map((feature) =>
    feature.has("feature_id") ? feature.string("feature_id") : "",
  );
  const isOblivious = root.has("oblivious_trees");
  const [scale, bias] = Array.isArray(root.json.scale_and_bias) ? root.json.scale_and_bias : [1, 0];
  const threshold = "binclass_probability_threshold";
  return {
    release: /tags\/v([\d.]+)/.exec(String(info.json.catboost_version_info))?.[1],
    loss: info.record("params").record("loss_function").string("type"),
    classes: info.has("class_params") ? classesOf(info.record("class_params")) : undefined,
    threshold: info.has(threshold) ? Number(info.json[threshold]) : 0.5,
    featureCount: all.length,
    featureNames: names.every((name, at) => name === "" || name === String(at)) ? undefined : names,
    numbers,
    categoricals,
    statistics: listed("ctrs"),
    counts: root.has("ctr_data") ? root.record("ctr_data") : undefined,
    hashes: new Map(
      listed("cat_features_hash").map((each) => [each.string("value"), each.number("hash") | 0]),
    ),
    trees: root.records(isOblivious ? "oblivious_trees" : "trees"),
    isOblivious,
    scale: Number(scale),
    biases: [bias].flat().map(Number),
  };
}

/** Where `classes_count` is set, there are no names, and some classes may have had no rows. */
function classesOf(params: JsonRecord): Label[] {
  const names = Array.isArray(params.json.class_names) ? params.json.class_names : [];
  const labels = params.numbers("class_to_label");
  if (names.length > 0) return names.filter((name) => typeof name !== "object");
  return params.number("classes_count") > 0 ? upTo(params.number("classes_count")) : labels;
}
