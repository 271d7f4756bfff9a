import { type Node, ops, upTo } from "@pipeport/plan";
import { asArray, type Block, columnName, columnsOf, type Data, dtypeNamed } from "../data/data.js";
import { isInexact } from "../data/last-bits.js";
import { atNull, nullNamed } from "../data/nulls.js";
import type { Saved, Value } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

/** One column, and the categories that an encoder found in it. */
export class Feature {
  constructor(
    private readonly column: Block,
    readonly name: string,
    readonly categories: readonly Value[],
    private readonly scope: Scope,
  ) {
    if (["datetime", "timedelta", "other"].includes(column.dtype))
      throw scope.refusal(`takes categories from ${name}, which holds neither numbers nor texts`);
    if (isInexact(column.value))
      throw scope.refusal(
        `takes categories from ${name}, whose last bits differ from one library to the next`,
      );
  }

  /** `valueAt` is given the position of each category. */
  mapped(valueAt: (index: number) => number, unseen: number): Node {
    const { column, categories } = this;
    const isText = column.value.type === "text";
    const entries = categories.flatMap((category, index) => {
      if (typeof category === "object" || Number.isNaN(category)) return [];
      if (isText !== (typeof category === "string")) return [];
      // A key of 0 matches both zeros, and -0 would not.
      return { key: isText ? String(category) : Number(category) + 0, index };
    });
    const missing = atNull(column, this.name, this.scope, (kind) => {
      const index = categories.findIndex((own) => (nullNamed(own) ?? `"${String(own)}"`) === kind);
      return index < 0 ? unseen : valueAt(index);
    });
    const [keys, values] = [
      entries.map(({ key }) => key),
      entries.map(({ index }) => valueAt(index)),
    ];
    return ops.lookUp(column.value, { keys, values, otherwise: unseen, missing });
  }

  isUnseen(): Node {
    return ops.equal(
      this.mapped(() => 0, 1),
      1,
    );
  }

  rejectUnseen(): void {
    this.scope.reject(this.isUnseen(), `${this.name} has a category that it has not seen`);
  }
}

function featuresOf(saved: Saved, given: Data, scope: Scope): Feature[] {
  const lists = saved.list("categories_");
  // A frame is taken column by column, and each keeps its dtype.
  const columns = columnsOf(given.container === "frame" ? given : asArray(given));
  return columns.map((column, at) => {
    const name = columnName(given, at, column);
    const { value, dtype, vetted, nulls } = column;
    if (dtype.startsWith("float") && !vetted)
      scope.reject(ops.greater(ops.math("abs", value), Number.MAX_VALUE), `${name} is infinite`);
    if ((dtype === "str" || dtype === "object") && nulls?.includes("NA"))
      scope.unsupported(ops.isBlank(value), `${name} is pandas.NA`);
    const feature = new Feature(
      column,
      name,
      lists[at].list().map((own) => own.value),
      scope,
    );
    if (saved.is("handle_unknown", "error")) feature.rejectUnseen();
    return feature;
  });
}

/** Each category's position once the infrequent ones are one, which is then the last. */
function groupsOf(saved: Saved, at: number): Float64Array | undefined {
  if (!saved.is("_infrequent_enabled", true)) return undefined;
  const mapping = saved.list("_default_to_infrequent_mappings")[at];
  return mapping.value === null ? undefined : mapping.numbers();
}

export const oneHotEncoder: Reader = {
  transform(saved, data, scope) {
    const [widths, dtype] = [saved.numbers("_n_features_outs"), dtypeNamed(saved.text("dtype"))];
    const drops = saved.find("_drop_idx_after_grouping")?.list();
    const blocks = featuresOf(saved, data, scope).flatMap((feature, at): Block[] => {
      const groups = groupsOf(saved, at);
      const dropped = drops && drops[at].value !== null ? drops[at].number() : Infinity;
      const slotOf = (group: number): number =>
        group === dropped ? widths[at] : group - Number(group > dropped);
      const isInfrequent = groups && !saved.is("handle_unknown", "ignore");
      const unseen = isInfrequent ? slotOf(groups.reduce((a, b) => Math.max(a, b))) : widths[at];
      const slot = feature.mapped((index) => slotOf(groups?.[index] ?? index), unseen);
      return widths[at] > 0
        ? [{ value: ops.oneHot(slot, widths[at]), dtype, vetted: "finite" }]
        : [];
    });
    return { container: saved.is("sparse_output", true) ? "sparse" : "array", blocks };
  },
};

export const ordinalEncoder: Reader = {
  transform(saved, data, scope) {
    const dtype = dtypeNamed(saved.text("dtype"));
    const unseen = saved.find("unknown_value")?.number() ?? -1;
    const blocks = featuresOf(saved, data, scope).map((feature, at): Block => {
      const [groups, missing] = [
        groupsOf(saved, at),
        saved.get("_missing_indices").find(at)?.number(),
      ];
      const codeOf = (index: number): number =>
        index === missing ? saved.number("encoded_missing_value") : (groups?.[index] ?? index);
      return { value: feature.mapped(codeOf, unseen), dtype, vetted: "orNaN" };
    });
    return { container: "array", blocks };
  },
};

/** With more than two classes, each column gives one for each class. */
export const targetEncoder: Reader = {
  transform(saved, data, scope) {
    const [tables, means] = [saved.list("encodings_"), saved.numbers("target_mean_")];
    const blocks = featuresOf(saved, data, scope).flatMap((feature, at) =>
      upTo(means.length).map((index): Block => {
        const table = tables[at * means.length + index].numbers();
        return {
          value: feature.mapped((category) => table[category], means[index]),
          dtype: "float64",
        };
      }),
    );
    return { container: "array", blocks };
  },
};
