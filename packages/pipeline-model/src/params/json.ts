import { javaDouble } from "@pipeport/plan";

export function doubleJson(value: number): string {
  const text = javaDouble(value);
  return Number.isFinite(value) ? text : `"${text.replace("Infinity", "Inf")}"`;
}

export function plainJson(value: unknown): string {
  return typeof value === "bigint" ? String(value) : JSON.stringify(value);
}
