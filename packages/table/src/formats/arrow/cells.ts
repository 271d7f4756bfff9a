/** The library's values, as those that Parquet would store. */

import { isJsonObject } from "@pipeport/files";
import {
  type DataType as ArrowType,
  IntervalUnit,
  TimeUnit,
  Type,
} from "@uwdata/flechette/src/index.js";
import { unconvertFloat16 } from "hyparquet-writer/src/unconvert.js";
import type { Cell } from "../../column.js";
import { toJson } from "../../exact-json.js";
import { itemsOf } from "../../parse-cell.js";
import { periodText } from "../../stored/values.js";
import { decimalText } from "../decimals.js";
import { decimalBytes } from "../parquet/stored-cells.js";

const DAY_IN_MS = 86_400_000;
/** The library does not say which member a union's value is of, so each must show by itself. */
const SELF_EVIDENT: readonly number[] = [
  Type.Null,
  Type.Bool,
  Type.Int,
  Type.Float,
  Type.Utf8,
  Type.LargeUtf8,
  Type.Binary,
];

export function cellOf(value: unknown, type: ArrowType): Cell {
  if (value === null || value === undefined) return null;
  const items = (): unknown[] => itemsOf(value) ?? [];
  switch (type.typeId) {
    case Type.Dictionary:
      return cellOf(value, type.dictionary);
    case Type.RunEndEncoded:
      return cellOf(value, type.children[1].type);
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
    case Type.Map:
      return items().map((item) => cellOf(item, type.children[0].type));
    case Type.Struct: {
      // An entry of a map is a pair, and any other struct an object.
      const members = isJsonObject(value) ? type.children.map(({ name }) => value[name]) : items();
      if (isJsonObject(value) && Object.keys(value).length !== members.length)
        throw new Error("a struct has two fields of one name, or one named __proto__");
      return members.map((member, at) => cellOf(member, type.children[at].type));
    }
    case Type.Union:
      if (type.children.every((member) => SELF_EVIDENT.includes(member.type.typeId)))
        return toJson(value);
      throw new Error("a union has a member that is no number, text or flag");
    case Type.Interval: {
      const [first, second, third] = items().map(Number);
      if (type.unit === IntervalUnit.YEAR_MONTH) return toJson(periodText(Number(value), 0, 0n));
      if (type.unit === IntervalUnit.DAY_TIME)
        return toJson(periodText(0, first, BigInt(second) * 1_000_000n));
      return toJson(periodText(first, second, BigInt(third)));
    }
    default:
      return leafCell(value, type);
  }
}

function leafCell(value: unknown, type: ArrowType): Cell {
  if (typeof value === "string" || typeof value === "boolean" || value instanceof Uint8Array)
    return value;
  const number = typeof value === "bigint" ? value : Number(value);
  switch (type.typeId) {
    case Type.Int:
      return typeof number === "bigint" ? BigInt.asIntN(64, number) : number | 0;
    case Type.Float:
      return type.precision === 0 ? (unconvertFloat16(Number(number)) ?? null) : number;
    case Type.Decimal: {
      const { precision, scale } = type;
      return scale <= precision
        ? decimalBytes(BigInt(number), precision, scale)
        : decimalText(BigInt(number), scale);
    }
    case Type.Date:
      return Math.floor(Number(number) / DAY_IN_MS);
    case Type.Time:
      return type.unit === TimeUnit.SECOND ? Number(number) * 1000 : number;
    case Type.Timestamp:
      return type.unit === TimeUnit.SECOND ? BigInt(number) * 1000n : number;
    default:
      return number;
  }
}
