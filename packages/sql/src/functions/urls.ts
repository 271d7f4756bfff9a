/** URLs as `java.net.URI` reads them, which is by RFC 2396 and not as a browser does. */

import { regex } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { ANY_ORDER } from "../order.js";
import { fail, failOrNull } from "../rows/row-wise.js";
import { Unsupported } from "../unsupported.js";
import { byRow, type FunctionTable, optional, ordered, STRING, tried } from "./function.js";

const { string } = types;
const run = (others: string): string =>
  String.raw`(?:[\w\-!.~'()*${others}]|%[\da-fA-F]{2}|[^\0-\x9f\p{Z}])`;
const ANYTHING = run(String.raw`;/?:@&=+$,\[\]`);
const PATH = `${run(":@&=+$,;/")}*`;
const URL_PARTS = new RegExp(
  String.raw`^(?:(?<PROTOCOL>[a-zA-Z][a-zA-Z\d+.\-]*):(?!#|$)|(?![^/?#]*:))` +
    `(?:(?<=:)(?!/)${ANYTHING}+|(?://(?!$)(?<AUTHORITY>${run("$,;:@&=+")}+)?(?=[/?#]|$)|(?!//))(?<PATH>${PATH})(?:\\?(?<QUERY>${ANYTHING}*))?)` +
    `(?:#(?<REF>${ANYTHING}*))?$`,
  "u",
);
const LABEL = String.raw`[a-z\d](?:[a-z\d-]*[a-z\d])?`;
const BYTE = String.raw`0*(?:25[0-5]|2[0-4]\d|1?\d?\d)`;
const SERVER = new RegExp(
  String.raw`^(?:(?<USERINFO>[^@]*)@)?(?<HOST>(?:${BYTE}\.){3}${BYTE}|(?:(?:${LABEL}\.)+(?=[a-z]))?${LABEL}\.?)(?::(?<port>\d*))?$`,
  "i",
);

const parseUrl = byRow([STRING, STRING, optional(STRING)], string, ([url, part, key], session) => {
  if (key !== undefined && part !== "QUERY") return null;
  const parts = partsOf(url);
  if (!parts) return failOrNull(session, "the text is no URL");
  const found = Object.hasOwn(parts, part) ? (parts[part] ?? null) : null;
  if (key === undefined || found === null) return found;
  return regex.firstMatch(regex.parseJavaPattern(`(&|^)${key}=([^&]*)`), found)?.groups[2] ?? null;
});
const urlDecode = byRow([STRING], string, ([a]) => {
  if (/%[+-]|%.?\P{ASCII}/su.test(a)) throw new Unsupported("an escape that only Java reads");
  if (/%(?![\da-f]{2})/i.test(a)) fail("a % has no two hexadecimal digits after it");
  return a
    .replaceAll("+", " ")
    .replace(/(?:%..)+/g, (bytes) => Buffer.from(bytes.replaceAll("%", ""), "hex").toString());
});

export const URLS: FunctionTable = {
  parse_url: ordered(ANY_ORDER, parseUrl),
  try_parse_url: tried(parseUrl),
  url_encode: byRow([STRING], string, ([a]) =>
    new URLSearchParams({ a }).toString().slice("a=".length),
  ),
  url_decode: urlDecode,
  try_url_decode: tried(urlDecode),
};

function partsOf(url: string): Record<string, string | undefined> | undefined {
  if (/^[^?#]*\/\/[^/?#]*\[/.test(url)) throw new Unsupported("an IPv6 address");
  const parts = URL_PARTS.exec(url)?.groups;
  if (!parts) return undefined;
  // An authority that is no host and port is still a valid one, with neither.
  const { port, ...server } = SERVER.exec(parts.AUTHORITY ?? "")?.groups ?? {};
  const FILE = parts.QUERY === undefined ? parts.PATH : `${parts.PATH}?${parts.QUERY}`;
  return { ...parts, ...(Number(port) >= 2 ** 31 ? {} : server), FILE };
}
