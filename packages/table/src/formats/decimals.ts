import type { Column } from "../column.js";
import type { DataType } from "../schema.js";

/** The digits of a decimal, from the whole number that it is stored as. */
export function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** All the digits of a row's decimal, where its cell would lose some. */
export function wideDigits(column: Column, type: DataType, row: number): string | undefined {
  if (type.kind !== "decimal" || column.kind !== "number") return undefined;
  const units = column.exact?.get(row);
  return units === undefined ? undefined : decimalText(units, type.scale);
}
