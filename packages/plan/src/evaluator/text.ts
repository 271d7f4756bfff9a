import type { Column } from "@pipeport/table";
import { unitsOfText } from "@pipeport/table";
import { HASHES } from "../java/murmur3.js";
import { javaDouble, javaFloat } from "../java/numbers.js";
import { withSigmas } from "../java/sigma.js";
import type { NodeOf, Scalar } from "../nodes/node.js";
import { allMatches, contains, firstMatch, replaced } from "../regex/index.js";
import { byRow, dense, texts, tokenLists } from "./values.js";

type Text = NodeOf<"text">;

export function textFunction(node: Text, inputs: readonly Column[], rows: number): Column {
  if (node.name === "format") {
    const format = (value: number): string | null =>
      Number.isNaN(value) ? null : formatted(value, node.style);
    return { kind: "text", values: Array.from(dense(inputs[0], rows), format) };
  }
  if (node.name === "slice") return slice(inputs, rows);
  const apply = functionOf(node);
  if (node.type === "tokens") {
    const each = (token: string | null): string | null =>
      token === null ? null : String(apply(token, []));
    return { kind: "list", values: tokenLists(inputs[0]).map((list) => list.map(each)) };
  }
  const [first, ...others] = inputs.map(texts);
  const results = first.map((text, row) => {
    const rest = others.map((column) => column[row]);
    return text !== null && rest.every((other) => other !== null) ? apply(text, rest) : null;
  });
  if (node.type === "text")
    return { kind: "text", values: results.map((text) => (text === null ? null : String(text))) };
  return byRow(rows, (row) => Number(results[row] ?? (node.type === "flag" ? 0 : Number.NaN)));
}

function slice([text, ...bounds]: readonly Column[], rows: number): Column {
  const [starts, lengths] = bounds.map((column) => dense(column, rows));
  const values = texts(text).map((given, row) => {
    const [start, end] = [starts[row], starts[row] + lengths[row]];
    return given === null || Number.isNaN(end) ? null : [...given].slice(start, end).join("");
  });
  return { kind: "text", values };
}

function formatted(value: number, style: "double" | "float" | number): string {
  if (typeof style === "string") return style === "double" ? javaDouble(value) : javaFloat(value);
  if (!Number.isFinite(value) || (style === 0 && Number.isSafeInteger(value))) return String(value);
  const units = unitsOfText(String(Math.abs(value)), style) ?? 0n;
  const digits = String(units).padStart(style + 1, "0");
  const [whole, fraction] = [
    digits.slice(0, digits.length - style),
    digits.slice(digits.length - style),
  ];
  return `${value < 0 && units > 0n ? "-" : ""}${whole}${style > 0 ? "." : ""}${fraction}`;
}

function functionOf(
  node: Exclude<Text, { name: "format" | "slice" }>,
): (text: string, others: readonly string[]) => Scalar {
  switch (node.name) {
    case "lower":
      return (text) =>
        node.locale
          ? withSigmas(text).toLocaleLowerCase(node.locale)
          : withSigmas(text).toLowerCase();
    case "upper":
      return (text) => text.toUpperCase();
    case "translate":
      return (text) => text.replace(/\P{ASCII}/gu, (own) => node.table.get(own) ?? own);
    case "trim": {
      const isKept = (character: string): boolean =>
        !contains(node.set, character.codePointAt(0) ?? 0);
      const isPlainEnd = (unit: string): boolean => !/[\ud800-\udfff]/.test(unit) && isKept(unit);
      return (text) => {
        const hasPlainEnds =
          text !== "" && isPlainEnd(text[0]) && isPlainEnd(text[text.length - 1]);
        if (hasPlainEnds) return text;
        const characters = [...text];
        const start = node.side === "end" ? 0 : characters.findIndex(isKept);
        const end =
          node.side === "start" ? characters.length : characters.findLastIndex(isKept) + 1;
        return start < 0 ? "" : characters.slice(start, end).join("");
      };
    }
    case "concat":
      return (text, others) => text + others.join("");
    case "reverse":
      return (text) => [...text].reverse().join("");
    case "position":
      return (text, [part]) => {
        const at = text.indexOf(part);
        return at < 0 ? 0 : [...text.slice(0, at)].length + 1;
      };
    case "length":
      return (text) => [...text].length;
    case "substring":
      return (text) => {
        const characters = [...text];
        const start = node.start < 0 ? characters.length + node.start : node.start;
        return characters.slice(Math.max(start, 0), Math.max(start + node.length, 0)).join("");
      };
    case "replace":
      return (text) => replaced(text, allMatches(node.pattern, text), node.replacement);
    case "matches":
      return (text) => Number(firstMatch(node.pattern, text) !== undefined);
    case "precedes":
      return (text, [other]) => Number(Buffer.compare(Buffer.from(text), Buffer.from(other)) < 0);
    case "parse":
      return (text) => (text.trim() === "" ? Number.NaN : Number(text));
    case "hash":
      return HASHES[node.hash];
  }
}
