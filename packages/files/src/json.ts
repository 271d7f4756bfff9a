import { checkLimit, InputError, LIMITS, messageOf } from "@pipeport/errors";

export type JsonObject = Readonly<Record<string, unknown>>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const STRING_OR_BARE_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;

/** Whatever reads a nested text does so by recursion, which has to end somewhere. */
export function checkBrackets(text: string, subject: string): void {
  if (text.length <= LIMITS.brackets.most) return;
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}<>]/g)) {
    if ("[{<".includes(token)) checkLimit("brackets", ++depth, subject);
    else if (token.length === 1) depth--;
  }
}

/** JSON as Python and Java write it: a bare NaN or Infinity reads as the string of that name. */
export function parseJson(text: string, source: string): unknown {
  checkBrackets(text, source);
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      const quoted = (token: string): string => (token.startsWith('"') ? token : `"${token}"`);
      return JSON.parse(text.replace(STRING_OR_BARE_NUMBER, quoted));
    } catch {
      throw new InputError(`${source} is not valid JSON: ${messageOf(error)}.`);
    }
  }
}
