// The public names of a built checkout, in each language.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** @param {string} text @param {RegExp} pattern */
const found = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map(([, name]) => name))].sort();

/** The text of every file of a kind, wherever it lies. @param {string} folder @param {string} end */
function textsIn(folder, end) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(end))
    .map((path) => readFileSync(join(folder, path), "utf8"))
    .join("\n");
}

/** Each word of the user docs and the examples. @param {string} root @returns {Set<string>} */
export function documentedWords(root) {
  const pages = readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md") && name !== "architecture.md")
    .map((name) => join("docs", name));
  const texts = ["README.md", ...pages].map((page) => readFileSync(join(root, page), "utf8"));
  const text = [...texts, textsIn(join(root, "examples"), ".js")].join("\n");
  return new Set([...found(text, /(\w+)/g), ...found(text, /(--?[a-z][-\w]*)/g)]);
}

/** @param {string} root @returns {Promise<Record<string, string[]>>} */
export async function namesOf(root) {
  const help = (/** @type {string[]} */ ...words) =>
    String(
      execFileSync(process.execPath, [join(root, "packages/cli/bin/pipeport.js"), ...words, "-h"]),
    );
  const library = await import(pathToFileURL(join(root, "packages/cli/dist/index.js")).href);
  const integrations = join(root, "integrations");
  const commands = found(help(), /^ {2}pipeport (\w+)/gm).map((command) => [
    `pipeport ${command}`,
    found(help(command), /(?<=^ {2,6}|^ +-[-\w]+, )(--?[a-z][-\w]*)/gm),
  ]);
  return {
    library: Object.keys(library),
    ops: Object.keys(library.ops),
    params: Object.keys(library.params),
    ...Object.fromEntries(commands),
    python: found(
      textsIn(integrations, ".py"),
      /^(?:class|def| {4}def) ([gs]et[A-Z]\w*|ONNXModel|\w+Error|export|load|predict)\b/gm,
    ),
    java: found(textsIn(integrations, "OnnxScorer.java"), /^ *public [^(=]*?(\w+)(?:\(| \{)/gm),
  };
}
