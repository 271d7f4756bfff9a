import { type Node, ops, upTo } from "@pipeport/plan";
import {
  asArray,
  type Block,
  columnName,
  columnsOf,
  commonDtype,
  type Data,
  stacked,
  widthOf,
} from "../data/data.js";
import { matrixOf, vet } from "../data/matrix.js";
import { atNull, nullNamed } from "../data/nulls.js";
import type { Saved, Value } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

export const simpleImputer: Reader = {
  transform(saved, given, scope) {
    const takesAnyDtype = saved.is("strategy", "most_frequent") || saved.is("strategy", "constant");
    const data = takesAnyDtype ? checked(saved, given, scope) : asFloats(saved, given, scope);
    const fills = saved.list("statistics_").map(({ value }) => value);
    // A column that was all missing has NaN for its statistic, and is dropped.
    const keepsAll =
      saved.is("keep_empty_features", true) ||
      (saved.is("strategy", "constant") && saved.version.isBefore(1, 8));
    const flags = missingFlags(saved, data, scope);
    let end = 0;
    const blocks = data.blocks.flatMap((block, at) => {
      const own = fills.slice(end, end + ops.widthOf(block.value));
      end += own.length;
      const kept = upTo(own.length).filter((slot) => keepsAll || !Number.isNaN(own[slot]));
      return kept.length > 0 ? filled(saved, block, flags[at], own, kept, scope) : [];
    });
    return withIndicator(saved, { container: data.container, blocks }, flags, scope);
  },
};

export const missingIndicator: Reader = {
  transform(saved, given, scope) {
    const flags = missingFlags(saved, checked(saved, given, scope), scope);
    const isSparse = saved.is("sparse", "auto")
      ? given.container === "sparse"
      : saved.is("sparse", true);
    return { ...indicators(saved, flags, scope), container: isSparse ? "sparse" : "array" };
  },
};

export function asFloats(saved: Saved, given: Data, scope: Scope): Data {
  const matrix = matrixOf(given, scope, takesNaN(saved));
  return matrix.changed(matrix.x);
}

function takesNaN(saved: Saved): boolean {
  return ["NaN", "NA"].includes(nullNamed(saved.get("missing_values").value) ?? "");
}

function checked(saved: Saved, given: Data, scope: Scope): Data {
  if (given.blocks.some(({ dtype }) => ["datetime", "timedelta", "other"].includes(dtype)))
    throw scope.refusal("is given a column that holds neither numbers nor texts");
  const data = asArray(given);
  if (commonDtype(data.blocks) !== "object") return vet(data, scope, takesNaN(saved));
  return { ...data, names: given.names, blocks: columnsOf(data) };
}

/** For each block: where it has the `missing_values`. */
export function missingFlags(saved: Saved, data: Data, scope: Scope): Node[] {
  const marker = saved.get("missing_values").value;
  const wanted = nullNamed(marker);
  return data.blocks.map((block, at) => {
    const { value } = block;
    const name = columnName(data, at, block);
    const outcome = atNull(block, name, scope, (kind) => {
      if (kind === wanted || wanted === "NA") return "isMissing";
      return kind === "None" ? "stays" : "raises";
    });
    if (outcome === "isMissing") return ops.isBlank(value);
    if (outcome === "raises" && block.vetted !== "finite")
      scope.reject(
        ops.any(ops.isBlank(value)),
        `${name} has a null that is not its missing_values`,
      );
    if (value.type === "text")
      return typeof marker === "string" ? ops.equal(value, marker) : ops.FALSE;
    const number = typeof marker === "number" ? marker : Number.NaN;
    return ops.equal(value, block.dtype === "float32" ? Math.fround(number) : number);
  });
}

function filled(
  saved: Saved,
  block: Block,
  flag: Node,
  fills: readonly Value[],
  kept: readonly number[],
  scope: Scope,
): Block {
  const { value, dtype } = block;
  const [first] = fills;
  if (value.type === "text") {
    if (typeof first === "string") return { ...block, value: ops.choose(flag, first, value) };
    if (first === null) return { ...block, value: ops.choose(flag, null, value), nulls: ["None"] };
    throw scope.refusal(
      "fills a column of texts with a number",
      "Give it a text as its fill_value.",
    );
  }
  if (typeof first === "string")
    return {
      ...block,
      value: ops.choose(flag, Number.NaN, value),
      nulls: [`"${first}"`],
      vetted: undefined,
    };
  const isWhole = dtype.startsWith("int") && !block.nulls?.includes("NA");
  const cast = dtype === "float32" ? Math.fround : isWhole ? Math.trunc : Number;
  const numbers = kept.map((slot) => cast(Number(fills[slot] ?? Number.NaN)));
  const isComplete = numbers.every(Number.isFinite) && block.vetted !== undefined;
  const changes = {
    vetted: isComplete ? "finite" : undefined,
    storesZeros: block.storesZeros || numbers.includes(0),
  } as const;
  if (value.width === undefined)
    return { ...block, ...changes, value: ops.choose(flag, numbers[0], value) };
  const x = ops.pick(value, kept);
  const isMissing = takesNaN(saved) ? ops.isNotANumber(x) : ops.pick(flag, kept);
  return { ...block, ...changes, value: ops.choose(isMissing, numbers, x) };
}

export function withIndicator(
  saved: Saved,
  imputed: Data,
  flags: readonly Node[],
  scope: Scope,
): Data {
  if (!saved.is("add_indicator", true)) return imputed;
  const marks = indicators(saved.object("indicator_"), flags, scope);
  return widthOf(marks) > 0 ? stacked(imputed, marks) : imputed;
}

function indicators(indicator: Saved, flags: readonly Node[], scope: Scope): Data {
  const each = flags.flatMap((flag) => ops.slotsOf(flag));
  const features = [...indicator.numbers("features_")];
  if (indicator.is("error_on_new", true)) {
    const others = each.filter((_, at) => !features.includes(at));
    scope.reject(
      ops.or(...others),
      "a value is missing in a column that had none missing in training",
    );
  }
  const value = ops.concat(features.map((at) => ops.indicator(each[at])));
  return { container: "array", blocks: [{ value, dtype: "bool", vetted: "finite" }] };
}
