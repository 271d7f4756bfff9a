import { outsideStrings } from "@pipeport/files";

/**
 * An object's members, each as JSON text. Spark refuses 1 where it wants 1.0, and its seeds have
 * more digits than a double, so neither could pass through `JSON.parse` and `JSON.stringify`.
 */
export type JsonTexts = ReadonlyMap<string, string>;

export function objectJson(members: Iterable<readonly [string, string]>): string {
  return `{${[...members].map(([name, text]) => `${JSON.stringify(name)}:${text}`)}}`;
}

const STRING_OR_MARK = outsideStrings(/[{}[\],:]/);

/** Cuts the text of a well-formed object into its members. */
export function membersOf(object = "{}"): Map<string, string> {
  const members = new Map<string, string>();
  let [depth, start, colon] = [0, 0, 0];
  for (const { 0: token, index } of object.matchAll(STRING_OR_MARK)) {
    if (depth === 1 && token === ":") colon = index;
    if (depth === 1 && (token === "," || token === "}") && colon > start) {
      members.set(
        JSON.parse(object.slice(start + 1, colon)),
        object.slice(colon + 1, index).trim(),
      );
    }
    if (token === "{" || token === "[") depth++;
    if (depth === 1 && (token === "," || token === "{")) start = index;
    if (token === "}" || token === "]") depth--;
  }
  return members;
}
