import { quote } from "@pipeport/errors";
import type { Columns } from "@pipeport/pipeline-model";
import { column, oneOf } from "@pipeport/pipeline-model";
import { columnOf, type Node, ops } from "@pipeport/plan";
import { types } from "@pipeport/table";
import type { SavedStage } from "../../format/saved-stage.js";
import { sparkStage } from "../../spark-stage.js";

interface Factors {
  readonly ids: readonly number[];
  readonly features: readonly (readonly number[])[];
}

export const ALSModel = sparkStage({
  name: "ALSModel",
  isModel: true,
  params: {
    userCol: column("user"),
    itemCol: column("item"),
    predictionCol: column("prediction"),
    coldStartStrategy: oneOf(["nan", "drop"], "nan"),
  },
  trainingOnly: ["blockSize"],
  async load(saved) {
    return {
      users: await readFactors(saved, "userFactors"),
      items: await readFactors(saved, "itemFactors"),
    };
  },
  lower({ userCol, itemCol, predictionCol, coldStartStrategy }, { users, items }, columns) {
    const [user, item] = [factorsOf(userCol, users, columns), factorsOf(itemCol, items, columns)];
    const isCold = ops.or(user.isUnseen, item.isUnseen);
    if (coldStartStrategy === "drop") columns.skip(isCold, "the user or the item is unseen");
    // Spark rounds to a float after each product and each sum.
    const products = ops.slotsOf(ops.math("float32", ops.multiply(user.factors, item.factors)));
    const score = products.reduce((sum, product) => ops.math("float32", ops.add(sum, product)));
    const prediction = ops.choose(isCold, Number.NaN, score);
    columns.predicts({ name: "rating", prediction, predictionIs: "value" });
    return { [predictionCol]: columnOf(prediction, { type: types.float }) };
  },
});

async function readFactors(saved: SavedStage, name: string): Promise<Factors> {
  const rows = await saved.rows(name);
  if (rows.length === 0) throw saved.damage(`its ${name} are empty. A part file may be missing`);
  return {
    ids: rows.map((row) => row.number("id")),
    features: rows.map((row) => row.numbers("features")),
  };
}

function factorsOf(
  name: string,
  { ids, features }: Factors,
  columns: Columns,
): { factors: Node; isUnseen: Node } {
  const { value } = columns.number(name);
  const isInteger = ops.and(
    ops.equal(ops.math("floor", value), value),
    ops.atLeast(value, -(2 ** 31)),
    ops.less(value, 2 ** 31),
  );
  columns.reject(ops.not(isInteger), `${quote(name)} is null, or is no 32-bit integer`);
  const index = ops.indexOf(value, ids, ids.length);
  return { factors: ops.rowAt(index, features), isUnseen: ops.equal(index, ids.length) };
}
