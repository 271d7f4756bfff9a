import { checkLimit, InputError, LIMITS, messageOf } from "@pipeport/errors";

export type JsonObject = Readonly<Record<string, unknown>>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;

/** A pattern that finds `token` in JSON text. It matches each string whole, to step over it. */
export function outsideStrings(token: RegExp): RegExp {
  return new RegExp(`${STRING}|${token.source}`, "g");
}

const BRACKET = outsideStrings(/[[\]{}<>]/);
const BARE_NUMBER = outsideStrings(/NaN|-?Infinity/);

/** Python and Java write a bare NaN or Infinity. This makes each the string of that name. */
export function quoteBareNumbers(text: string): string {
  return text.replace(BARE_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`));
}

/** Whatever reads a nested text does so by recursion, which has to end somewhere. */
export function checkBrackets(text: string, subject: string): void {
  if (!opensMoreThan(LIMITS.brackets.most, text)) return;
  let depth = 0;
  for (const [token] of text.matchAll(BRACKET)) {
    if ("[{<".includes(token)) checkLimit("brackets", ++depth, subject);
    else if (token.length === 1) depth--;
  }
}

/** Far quicker than following the depth, and nearly always enough. */
function opensMoreThan(most: number, text: string): boolean {
  if (text.length <= most) return false;
  let count = 0;
  for (const bracket of "[{<") {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) count++;
  }
  return count > most;
}

/** JSON as Python and Java write it. */
export function parseJson(text: string, source: string): unknown {
  checkBrackets(text, source);
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return JSON.parse(quoteBareNumbers(text));
    } catch {
      throw new InputError(`${source} is not valid JSON: ${messageOf(error)}.`);
    }
  }
}

const NAMED_NUMBERS = new Map<unknown, number>([
  ["NaN", Number.NaN],
  ["Inf", Infinity],
  ["-Inf", -Infinity],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
]);

export function doubleFrom(json: unknown): number | undefined {
  return typeof json === "number" ? json : NAMED_NUMBERS.get(json);
}
