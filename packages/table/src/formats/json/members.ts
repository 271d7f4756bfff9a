/** The values in a JSON object or array as they are written. Parsing would round their numbers. */

import { outsideStrings, quoteBareNumbers } from "@pipeport/files";

const SIGN = outsideStrings(/[[\]{},]/);
const SPACE = outsideStrings(/\s+/);
const KEY = /^"[^"\\]*(?:\\.[^"\\]*)*"/;

/** The texts between the commas of an object or an array that is known to parse. */
export function itemTexts(json: string): string[] {
  const items: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: sign, index } of json.matchAll(SIGN)) {
    if (sign === "{" || sign === "[") {
      if (depth++ === 0) start = index + 1;
    } else if (sign === "," ? depth === 1 : sign.length === 1 && --depth === 0) {
      items.push(json.slice(start, index).trim());
      start = index + 1;
    }
  }
  return items[0] === "" ? [] : items;
}

/** An object's values by their keys, each as strict JSON on one line. */
export function memberTexts(json: string): Map<string, string> {
  return new Map(
    itemTexts(json).map((member) => {
      const [key] = KEY.exec(member) ?? ['""'];
      const value = member.slice(member.indexOf(":", key.length) + 1).trimStart();
      return [key.includes("\\") ? JSON.parse(key) : key.slice(1, -1), compact(value)];
    }),
  );
}

function compact(value: string): string {
  if (/^["\d]/.test(value)) return value;
  return quoteBareNumbers(value).replace(SPACE, (token) => (token.startsWith('"') ? token : ""));
}
