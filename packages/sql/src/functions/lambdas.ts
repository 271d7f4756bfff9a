/** The functions that take a lambda. */

import { type Datum, itemsOf } from "@pipeport/plan";
import { type DataType, describeType, type MapType, mapType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { untilNull } from "../coercion.js";
import { lambdaOf } from "../rows/lambda.js";
import { compareData, distinct, isSameDatum } from "../rows/order.js";
import { called, fail, operandAt } from "../rows/row-wise.js";
import { arrayOf, asMap, elementOf, isSameType, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { type Context, dataOf, type Session, type Value } from "../value.js";
import { zipped } from "./arrays.js";
import type { FunctionTable, Operand, SqlFunction } from "./function.js";
import { mapOf } from "./maps.js";

type Run = (...data: readonly Datum[]) => Datum;
type Items = readonly Datum[];

/** What one of them does, once the types of its other operands are known. */
interface Use {
  /** The types that it can hand to each lambda, and the type that it needs back, if any. */
  readonly lambdas: readonly { takes: readonly DataType[]; gives?: DataType }[];
  gives(results: readonly DataType[]): DataType;
  run(data: Items, lambdas: readonly Run[], session: Session): Datum;
  /** The number of operands that must not be null. The default is all. */
  readonly needed?: number;
}

const { integer } = types;
const TRUTH = types.boolean;

const aggregate = higherOrder(2, 3, 4, ([array, start]) => ({
  lambdas: [{ takes: [start, elementOf(array)], gives: start }, { takes: [start] }],
  gives: ([merged, finished = merged]) => finished,
  needed: 1,
  run: ([items, first], [merge, finish = (total) => total]) =>
    finish(itemsOf(items).reduce((total, item) => merge(total, item), first)),
}));

export const LAMBDAS: FunctionTable = {
  transform: higherOrder(1, 2, 2, ([array]) => ({
    lambdas: [{ takes: [elementOf(array), integer] }],
    gives: ([result]) => arrayOf(result),
    run: ([items], [change]) => itemsOf(items).map((item, at) => change(item, at)),
  })),
  filter: higherOrder(1, 2, 2, ([array]) => ({
    lambdas: [{ takes: [elementOf(array), integer], gives: TRUTH }],
    gives: () => array,
    run: ([items], [holds]) => itemsOf(items).filter((item, at) => holds(item, at)),
  })),
  exists: quantifier(true),
  forall: quantifier(false),
  aggregate,
  reduce: aggregate,
  array_sort: higherOrder(1, 1, 2, ([array]) => ({
    lambdas: [{ takes: [elementOf(array), elementOf(array)], gives: integer }],
    gives: () => arrayOf(elementOf(array)),
    run: ([items], [compare = nullsLast]) =>
      itemsOf(items).toSorted((a, b) => Number(compare(a, b) ?? fail())),
  })),
  zip_with: higherOrder(2, 3, 3, (arrays) => ({
    lambdas: [{ takes: arrays.map(elementOf) }],
    gives: ([result]) => arrayOf(result),
    run: (given, [join]) => zipped(given.map(itemsOf)).map((pair) => join(...pair)),
  })),
  map_filter: ofPairs(
    (map) => map,
    (pairs, holds) => pairs.filter((pair) => holds(...pair)),
    TRUTH,
  ),
  transform_keys: ofPairs(
    ({ value }, result) => mapType(result, value),
    (pairs, change, session) =>
      mapOf(
        pairs.map((pair) => [change(...pair), pair[1]]),
        session,
      ),
  ),
  transform_values: ofPairs(
    ({ key }, result) => mapType(key, result),
    (pairs, change) => pairs.map((pair) => [pair[0], change(...pair)]),
  ),
  map_zip_with: higherOrder(2, 3, 3, (given) => {
    const [a, b] = given.map(asMap);
    if (!isSameType(a.key, b.key))
      throw misplaced(b, `a map with keys of the type ${describeType(a.key)}`);
    return {
      lambdas: [{ takes: [a.key, a.value, b.value] }],
      gives: ([result]) => mapType(a.key, result),
      run(data, [join]) {
        const maps = data.map((map) => itemsOf(map).map(itemsOf));
        const valuesOf = (key: Datum): Items =>
          maps.map((pairs) => pairs.find(([own]) => isSameDatum(own, key))?.[1] ?? null);
        return distinct(maps.flat().map(([key]) => key)).map((key) => [
          key,
          join(key, ...valuesOf(key)),
        ]);
      },
    };
  }),
};

function nullsLast(a: Datum, b: Datum): number {
  return a === null || b === null ? compareData(b, a) : compareData(a, b);
}

/** The first `count` operands are values, and the rest are lambdas. */
function higherOrder(
  count: number,
  least: number,
  most: number,
  use: (types: readonly DataType[]) => Use,
): SqlFunction {
  const build = (operands: readonly Operand[], outer: Context): Value => {
    const context = { ...outer, isInterpreted: true };
    const values = untilNull(operands.slice(0, count), context, (operand, inner) => operand(inner));
    const { lambdas: wanted, gives, run, needed = count } = use(values.map(({ type }) => type));
    const lambdas = operands.slice(count).map((operand, at) => {
      const { takes, gives: result } = wanted[at];
      if ((operand.lambda?.arity ?? 0) > takes.length)
        throw new Unsupported(`a lambda with too many parameters for ${context.name}`);
      return lambdaOf(takes, context, (parameters, inner) => {
        const body = operand.lambda?.body(parameters, inner) ?? operand(inner);
        return cast(body, result ?? body.type, inner);
      });
    });
    const own = values.flatMap((value) => [dataOf(value), value.missing]);
    const nodes = [...own, ...lambdas.flatMap(({ captured }) => captured)];
    return called(nodes, gives(lambdas.map(({ type }) => type)), context, (columns, row) => {
      const data = values.map(({ type }, at) =>
        operandAt(columns[2 * at], columns[2 * at + 1], type, row),
      );
      if (data.slice(0, needed).includes(null)) return null;
      const rest = columns.slice(own.length);
      return run(
        data,
        lambdas.map((lambda) => lambda.at(rest.splice(0, lambda.captured.length), row)),
        context,
      );
    });
  };
  return { least, most, build };
}

/** `decisive` is the answer that settles the result. Spark 2 takes null for false. */
function quantifier(decisive: boolean): SqlFunction {
  return higherOrder(1, 2, 2, ([array]) => ({
    lambdas: [{ takes: [elementOf(array)], gives: TRUTH }],
    gives: () => TRUTH,
    run([items], [holds], { release }) {
      let hasNull = false;
      for (const item of itemsOf(items)) {
        const answer = holds(item);
        if (answer === decisive) return decisive;
        hasNull ||= answer === null && !release.isBefore(3);
      }
      return hasNull ? null : !decisive;
    },
  }));
}

function ofPairs(
  gives: (map: MapType, result: DataType) => DataType,
  run: (pairs: readonly Items[], lambda: Run, session: Session) => Datum,
  needs?: DataType,
): SqlFunction {
  return higherOrder(1, 2, 2, ([given]) => {
    const map = asMap(given);
    return {
      lambdas: [{ takes: [map.key, map.value], gives: needs }],
      gives: ([result]) => gives(map, result),
      run: ([pairs], [lambda], session) => run(itemsOf(pairs).map(itemsOf), lambda, session),
    };
  });
}
