// The text of docs/api.md, from the declarations that are shipped.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as library from "../packages/cli/dist/index.js";

const ENTRY = "types/cli/src/index.d.ts";
const RE_EXPORT = /^export (?:type )?(?:\*|\{([^}]*)\}) from "([^"]+)";$/gm;
/** A declaration's lines after the first are indented, but for the one that closes it. */
const DECLARATION =
  /(?:^\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\n)?^export (?:declare )?((?:abstract )?(\w+) (\w+).*(?:\n[ }].*)*)/gm;
const SECTIONS = {
  Functions: ["function"],
  Classes: ["class", "const"],
  Types: ["interface", "type"],
};

/** @typedef {{ name: string, kind: string, about: string, code: string }} Declaration */

/** What a file exports, through any chain of indexes. @param {string} file @returns {Declaration[]} */
function exportsOf(file) {
  const text = readFileSync(file, "utf8");
  const own = [...text.matchAll(DECLARATION)].map(([, about = "", code, kind, name]) => ({
    name,
    kind,
    about: about.replace(/^ *\* ?/gm, "").trim(),
    code: code.replace(/^ *(#private;|private .*)\n/gm, "").replace(/import\("[^"]*"\)\./g, ""),
  }));
  const passedOn = [...text.matchAll(RE_EXPORT)].flatMap(([, list, from]) =>
    exportsOf(join(dirname(file), from.replace(/\.js$/, ".d.ts"))).filter(
      ({ name }) => !list || list.match(/\w+/g)?.includes(name),
    ),
  );
  return [...own, ...passedOn];
}

/** @param {string} name @returns {string[] | undefined} */
function paramsOf(name) {
  const params = Reflect.get(library, name)?.definition?.params;
  return params && Object.keys(params).sort();
}

/** @param {Declaration[]} declarations Of one name, which may have overloads. */
function entry(declarations) {
  const [{ name, about }] = declarations;
  const code = declarations.map((each) => each.code.replaceAll("    ", "  ")).join("\n");
  return [`### ${name}`, about, `\`\`\`ts\n${code}\n\`\`\``].filter(Boolean).join("\n\n");
}

/** @returns {string} */
export function apiReference() {
  const all = exportsOf(ENTRY);
  const names = [...new Set(all.map(({ name }) => name))].sort((a, b) => a.localeCompare(b, "en"));
  const lost = Object.keys(library).filter((name) => !names.includes(name));
  if (lost.length > 0) throw new Error(`${ENTRY} does not declare ${lost.join(", ")}.`);
  const plain = names
    .filter((name) => !paramsOf(name))
    .map((name) => all.filter((each) => each.name === name));
  const sections = Object.entries(SECTIONS).flatMap(([title, kinds]) => [
    `## ${title}`,
    ...plain.filter(([{ kind }]) => kinds.includes(kind)).map(entry),
  ]);
  const stages = names
    .filter(paramsOf)
    .map((name) => `| ${name} | ${paramsOf(name)?.join(", ")} |`);
  return [
    ...sections,
    "## Stages, estimators and evaluators",
    "Each has Spark's name, and a setter, a getter and a key for each param: `setMaxIter`, `getMaxIter`, `maxIter`.",
    ["| Class | Params |", "| --- | --- |", ...stages].join("\n"),
  ].join("\n\n");
}
