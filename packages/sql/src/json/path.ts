/** The paths of `get_json_object`. */

import { quote } from "@pipeport/errors";
import { Unsupported } from "../unsupported.js";
import { type Json, printJson, readJson } from "./read.js";

/** A name, an index, or `[*]`. */
type Step = string | number | typeof EACH;

const EACH = Symbol("each");
const STEP = /\[(\d+|\*)\]|\.([^.[]+)|\['([^'?]+)'\]/gy;

export function textAt(source: string, path: string): string | null {
  const found = [...path.slice(1).matchAll(STEP)];
  if (/\s|\.\*|'\*'|\[\*\]\[\*\]/.test(path.replace(/\['[^*]*?'\]|(?<=\w) +(?=\w)/g, "")))
    throw new Unsupported(`the JSON path ${quote(path)}`);
  if (path !== `$${found.map(([step]) => step).join("")}`) return null;
  const steps = found.map(
    ([, index, name, quoted]): Step => name ?? quoted ?? (index === "*" ? EACH : Number(index)),
  );
  const json = readJson(source, true);
  if (!json && steps.length === 0 && /^\s*[\d"'tfn-]/.test(source))
    throw new Unsupported("a bare value that is not well formed");
  const parts = json ? partsAt(json, steps, "raw") : [];
  return parts.length === 0 ? null : parts.join(" ");
}

/** What is written for each value that is found. A string is bare, unless it is under a `[*]`. */
function partsAt(json: Json, [step, ...rest]: readonly Step[], style: "raw" | "quoted"): string[] {
  if (step === undefined)
    return [json.kind === "string" && style === "raw" ? json.text : printJson(json)];
  if (typeof step === "string") {
    if (json.kind !== "object") return [];
    const named = json.members.filter(
      ([name, value]) => name === step && !(value.kind === "word" && value.text === "null"),
    );
    return (
      named.map(([, value]) => partsAt(value, rest, style)).find(({ length }) => length > 0) ?? []
    );
  }
  if (json.kind !== "array") return [];
  if (step !== EACH)
    return step < json.items.length
      ? partsAt(json.items[step], rest, rest[0] === EACH ? "quoted" : style)
      : [];
  if (rest.includes(EACH)) throw new Unsupported("a JSON path with two wildcards");
  const parts = json.items.flatMap((item) => partsAt(item, rest, "quoted"));
  return parts.length === 0 || (parts.length === 1 && style === "raw") ? parts : [`[${parts}]`];
}
