import { ops } from "@pipeport/plan";
import { byNames, checkWidth } from "../data/columns.js";
import { columnsOf, type Data, sideBySide, stacked, taken } from "../data/data.js";
import { vectorOf } from "../data/matrix.js";
import { type Held, Saved } from "../dump/values.js";
import type { Branch, Reader, Scope } from "../scope.js";

/** imbalanced-learn's samplers act only while it is fitted. */
export const pipeline: Reader = {
  sequence: (saved) =>
    saved
      .list("steps")
      .map((step) => step.list()[1].value)
      .filter((step) => step instanceof Saved)
      .filter(({ methods }) => !methods.includes("fit_resample")),
};

/** An estimator that hands every call to the one that it holds. */
export function holderOf(attribute: string, earlierName = attribute): Reader {
  return { sequence: (saved) => [(saved.find(earlierName) ?? saved.get(attribute)).object()] };
}

export const columnTransformer: Reader = {
  takesAnyColumns: true,
  fork(saved) {
    const entries = saved.list("transformers_").flatMap((entry) => {
      const [name, transformer, selection] = entry.list();
      const places = saved.get("_transformer_to_input_indices").find(name.value)?.numbers() ?? [];
      if (transformer.value === "drop" || places.length === 0) return [];
      const isScalar = typeof selection.value !== "object";
      const select = (data: Data): Data => {
        const part = columnsAt(data, [...places], saved);
        return isScalar ? { container: "flat", blocks: columnsOf(part) } : part;
      };
      return { name, branch: branchOf(transformer, select) };
    });
    return {
      branches: entries.map(({ branch }) => branch),
      join(given, scope) {
        const parts = given.map((part, at) => weighted(part, entries[at].name, saved, scope));
        if (!scope.givesFrame) for (const part of parts) markPandasNulls(part, scope);
        if (saved.is("sparse_output_", true)) return sparse(parts, scope);
        return sideBySide(parts, scope.givesFrame ? "frame" : "array");
      },
    };
  },
};

export const featureUnion: Reader = {
  takesAnyColumns: true,
  fork(saved) {
    const entries = saved
      .list("transformer_list")
      .map((entry) => entry.list())
      .filter(([, transformer]) => transformer.value !== "drop");
    return {
      branches: entries.map(([, transformer]) => branchOf(transformer, (data) => data)),
      join(given, scope) {
        const parts = given.map((part, at) => weighted(part, entries[at][0], saved, scope));
        const areFrames = parts.every(({ container }) => container === "frame");
        return scope.givesFrame && areFrames ? sideBySide(parts, "frame") : stacked(...parts);
      },
    };
  },
};

/** From 1.6 this raises, and before it was left to the next step. */
function markPandasNulls({ container, blocks }: Data, scope: Scope): void {
  const masked = container === "frame" ? blocks.filter(({ nulls }) => nulls?.includes("NA")) : [];
  const isNull = ops.or(...masked.map(({ value }) => ops.any(ops.isBlank(value))));
  scope.unsupported(isNull, "pandas.NA would go into an array");
}

function branchOf({ value }: Held, select: Branch["select"]): Branch {
  // From 1.4, a fitted "passthrough" is a FunctionTransformer with no function.
  const isIdentity = (saved: Saved): boolean =>
    saved.lineage[0].name === "sklearn.FunctionTransformer" &&
    !saved.has("func") &&
    !saved.is("validate", true);
  return { select, transformer: value instanceof Saved && !isIdentity(value) ? value : undefined };
}

/** `places` are those of training. */
function columnsAt(data: Data, places: readonly number[], saved: Saved): Data {
  const fitted = saved.find("feature_names_in_")?.labels();
  if (fitted && data.names)
    return byNames(
      saved,
      places.map((place) => String(fitted[place])),
      data,
    );
  checkWidth(saved, saved.number("n_features_in_"), data);
  return taken(data, places);
}

function weighted(part: Data, name: Held, saved: Saved, scope: Scope): Data {
  const weight = saved.find("transformer_weights")?.find(name.value)?.number();
  if (weight === undefined) return part;
  vectorOf(part, scope);
  const blocks = part.blocks.map((block) => {
    const storesZeros = block.storesZeros || (weight === 0 && part.container === "sparse");
    if (block.dtype !== "float32")
      return {
        ...block,
        value: ops.multiply(block.value, weight),
        dtype: "float64",
        storesZeros,
      } as const;
    const value = ops.math("float32", ops.multiply(block.value, Math.fround(weight)));
    return { ...block, value, storesZeros };
  });
  return { ...part, blocks };
}

/** Each part is made numbers first, so one of objects becomes doubles. */
function sparse(parts: readonly Data[], scope: Scope): Data {
  const numeric = parts.map((part): Data => {
    vectorOf(part, scope);
    const blocks = part.blocks.map((block) =>
      block.dtype === "object" ? ({ ...block, dtype: "float64" } as const) : block,
    );
    return { ...part, blocks };
  });
  return sideBySide(numeric, "sparse");
}
