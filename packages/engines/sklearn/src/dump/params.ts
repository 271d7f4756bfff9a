import { Named, Saved, type Value } from "./values.js";

/** An estimator's params as texts. By convention, what it learnt or hides has an underscore at an end. */
export function paramsOf({ state }: Saved): Record<string, string> {
  const entries = [...state].flatMap(([name, value]) => {
    const text = /^_|_$/.test(name) ? undefined : textOf(value);
    return text === undefined ? [] : [[name, text]];
  });
  return Object.fromEntries(entries);
}

/** Undefined for an array or a dict, which the fitted values show. */
function textOf(value: Value): string | undefined {
  if (value === null) return "None";
  if (typeof value !== "object")
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (value instanceof Named) return value.name;
  if (value instanceof Saved) return value.className;
  return Array.isArray(value) ? `[${value.map((item) => textOf(item) ?? "…")}]` : undefined;
}
