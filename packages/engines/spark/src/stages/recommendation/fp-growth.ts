import { column, number } from "@pipeport/pipeline-model";
import { columnOf, ops } from "@pipeport/plan";
import { isIntegral, types } from "@pipeport/table";
import { sparkStage } from "../../spark-stage.js";

interface Itemset {
  readonly items: readonly string[];
  readonly freq: number;
}

interface Rule {
  readonly antecedent: readonly string[];
  readonly consequent: string;
}

export const FPGrowthModel = sparkStage({
  name: "FPGrowthModel",
  isModel: true,
  params: {
    itemsCol: column("items"),
    predictionCol: column("prediction"),
    minConfidence: number(0.8),
  },
  trainingOnly: ["minSupport", "numPartitions"],
  async load(
    saved,
  ): Promise<{ readonly freqItemsets: readonly Itemset[]; readonly holdsNumbers: boolean }> {
    const rows = await saved.rows();
    const lists = rows.map(({ json }) => (Array.isArray(json.items) ? json.items : []));
    return {
      freqItemsets: rows.map((row, at) => ({
        items: lists[at].map(String),
        freq: row.number("freq"),
      })),
      holdsNumbers: lists.some(([item]) => typeof item !== "string"),
    };
  },
  lower({ itemsCol, predictionCol, minConfidence }, { freqItemsets, holdsNumbers }, columns) {
    // A null basket is an empty one.
    const { type, value: basket } = columns.get(itemsCol, {
      description: "an array of strings or whole numbers",
      accepts: (given) =>
        given.kind === "array" && (given.element.kind === "string" || isIntegral(given.element)),
      guess: { kind: "array", element: holdsNumbers ? types.long : types.string },
    });
    const rules = rulesOf(freqItemsets, minConfidence);
    const items = [
      ...new Set(rules.flatMap(({ antecedent, consequent }) => [consequent, ...antecedent])),
    ];
    if (items.length === 0)
      return { [predictionCol]: columnOf(ops.listTerms(ops.greater([0], 0), [""]), { type }) };
    const isWide = holdsNumbers && items.some((item) => !Number.isSafeInteger(Number(item)));
    const name = "has items beyond 2^53, which it must tell apart";
    const held = isWide
      ? ops.call({ name, compute: ([column]) => column }, "tokens", [basket])
      : basket;
    const isHeld = ops.indicator(ops.greater(ops.countTerms(held, items), 0));
    const needs = rules.map(({ antecedent }) =>
      Float64Array.from(items, (item) => Number(antecedent.includes(item))),
    );
    const isMet = ops.equal(
      ops.linear(isHeld, needs),
      rules.map(({ antecedent }) => antecedent.length),
    );
    const offers = items.map((item) =>
      Float64Array.from(rules, ({ consequent }) => Number(consequent === item)),
    );
    const isSuggested = ops.and(
      ops.greater(ops.linear(ops.indicator(isMet), offers), 0),
      ops.equal(isHeld, 0),
    );
    return {
      [predictionCol]: columnOf(ops.listTerms(isSuggested, items), { type, isUnordered: true }),
    };
  },
});

/** Each item of a frequent set, given the others, where that is confident enough. */
function rulesOf(itemsets: readonly Itemset[], minConfidence: number): Rule[] {
  const keyOf = (items: readonly string[]): string => JSON.stringify(items.toSorted());
  const frequencies = new Map(itemsets.map(({ items, freq }) => [keyOf(items), freq]));
  return itemsets.flatMap(({ items, freq }) =>
    items
      .map((consequent) => ({
        consequent,
        antecedent: items.filter((item) => item !== consequent),
      }))
      .filter(
        ({ antecedent }) =>
          freq / (frequencies.get(keyOf(antecedent)) ?? Number.NaN) >= minConfidence,
      ),
  );
}
