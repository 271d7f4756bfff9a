// Holds the packages to docs/architecture.md: what each may import, by name only and in no circle.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { FOLDERS } from "./workspace.js";

const ENGINES = [...FOLDERS.keys()].filter((name) => FOLDERS.get(name)?.includes("/engines/"));
const BASE = ["errors", "files"];
const PLAN = [...BASE, "table", "plan"];

/** @type {Record<string, string[]>} */
const CORE = {
  errors: [],
  files: ["errors"],
  wasm: [],
  table: [...BASE, "wasm"],
  plan: [...BASE, "wasm", "table"],
  sql: PLAN,
  "pipeline-model": [...PLAN, "sql"],
  contract: PLAN,
  explain: PLAN,
  "pmml-builder": [...PLAN, "contract"],
  "onnx-tools": BASE,
  "onnx-builder": [...PLAN, "contract", "onnx-tools"],
  "onnx-scorer": [...PLAN, "contract", "onnx-tools"],
  "engine-api": [...PLAN, "pipeline-model", "onnx-tools", "onnx-scorer"],
};
/** Each may import the core, and the jobs before it. */
const JOBS = ["runtime", "conformance", "convert", "compose", "diff", "inspect"];
/** Those that users and scripts enter, and whose exports no package need use. */
const ENTRIES = ["cli", "tester"];
/** The one file of a job that names the engines. */
const ENGINE_LIST = join("packages", "runtime", "src", "engines.ts");

/** @param {string} name @param {string} file @returns {string[]} */
function mayImport(name, file) {
  const core = Object.keys(CORE);
  if (ENGINES.includes(name)) return [...core, "boosters"];
  if (name === "pipeline-fit") return [...core, "spark"];
  if (name === "tester") return [...FOLDERS.keys()];
  if (name === "cli") return [...FOLDERS.keys()].filter((other) => other !== "tester");
  if (!JOBS.includes(name)) return CORE[name] ?? [];
  return [...core, ...JOBS.slice(0, JOBS.indexOf(name)), ...(file === ENGINE_LIST ? ENGINES : [])];
}

const sources = [...FOLDERS].flatMap(([name, folder]) =>
  readdirSync(join(folder, "src"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"))
    .map((path) => {
      const [root, file] = [join(folder, "src"), join(folder, "src", path)];
      const text = readFileSync(file, "utf8");
      const targets = [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, to]) => to);
      return { name, root, file, text, targets };
    }),
);

/** @param {string} file @param {string} target */
const resolved = (file, target) => join(dirname(file), target).replace(/\.js$/, ".ts");

/** @param {(typeof sources)[0]} source @param {string} target @returns {string | undefined} */
function faultOf({ name, root, file }, target) {
  if (target.startsWith(".")) {
    const [step] = relative(root, resolved(file, target)).split(sep);
    return step === ".." ? "reaches outside its package" : undefined;
  }
  const [, other, inner] = /^@pipeport\/([^/]+)(\/.*)?$/.exec(target) ?? [];
  if (!other) return undefined;
  if (!mayImport(name, file).includes(other)) return "is not among what this package may import";
  // The public package lists every stage class without naming each a second time.
  const isStageList = name === "cli" && inner === "/stages";
  return inner && !isStageList ? "goes past the package's index" : undefined;
}

/** @returns {string[]} */
function wrongImports() {
  return sources.flatMap((source) =>
    source.targets.flatMap((target) => {
      const fault = faultOf(source, target);
      return fault ? `${source.file}: ${target} ${fault}` : [];
    }),
  );
}

/** Imports of types and those made at run time count too. @returns {string[]} */
function circles() {
  const unvisited = new Map(sources.map(({ file, targets }) => [file, targets]));
  /** @param {string} file @param {string[]} path @returns {string[]} */
  const visit = (file, path) => {
    if (path.includes(file))
      return [`a circle: ${[...path.slice(path.indexOf(file)), file].join(" > ")}`];
    const targets = unvisited.get(file) ?? [];
    unvisited.delete(file);
    return targets
      .filter((target) => target.startsWith("."))
      .flatMap((target) => visit(resolved(file, target), [...path, file]));
  };
  return sources.flatMap(({ file }) => visit(file, []));
}

/** A job asks a model what it offers, and never which engine made it. @returns {string[]} */
function namedEngines() {
  // Jobs do name the two formats that they write.
  const trainers = ENGINES.filter((name) => name !== "pmml" && name !== "onnx");
  const literal = new RegExp(`"(${trainers.join("|")})"`);
  return sources
    .filter(({ name }) => [...JOBS, "pipeline-model", "cli"].includes(name))
    .filter(({ text }) => literal.test(text))
    .map(({ file, text }) => `${file}: names the engine ${literal.exec(text)?.[0]}`);
}

/** @returns {string[]} */
function mapFaults() {
  const page = "docs/architecture.md";
  const text = readFileSync(page, "utf8");
  const folders = [...FOLDERS.values()].map((folder) => folder.replace("packages/", ""));
  const [, diagram = ""] = /```\n(.*?)```/s.exec(text) ?? [];
  const [, table = ""] = /## Packages(.*?)\n## /s.exec(text) ?? [];
  const listed = {
    diagram: [...diagram.matchAll(/\[([\w/-]+)\]/g)].map(([, name]) => name),
    table: [...table.matchAll(/^\| `([\w/-]+)`/gm)].map(([, name]) => name),
  };
  return Object.entries(listed).flatMap(([part, names]) => [
    ...folders.filter((at) => !names.includes(at)).map((at) => `${page}: its ${part} lacks ${at}`),
    ...names.filter((at) => !folders.includes(at)).map((at) => `${page}: ${at} is no package`),
  ]);
}

/** The names between the braces of each match. @param {string} text @param {RegExp} pattern */
function namesIn(text, pattern) {
  return [...text.matchAll(pattern)].flatMap(([, list]) => list.match(/\w+/g) ?? []);
}

/** @param {string} name @returns {string[]} */
function idleExports(name) {
  const index = join(FOLDERS.get(name) ?? name, "src", "index.ts");
  const byName = new RegExp(`\\{([^}]*)\\} from "@pipeport/${name}"`, "g");
  const used = new Set(
    sources.flatMap(({ text }) =>
      text.includes(`import("@pipeport/${name}")`) ? text.match(/\w+/g) : namesIn(text, byName),
    ),
  );
  return namesIn(readFileSync(index, "utf8"), /export (?:type )?\{([^}]*)\}/g)
    .filter((exported) => exported !== "type" && !used.has(exported))
    .map((exported) => `${index}: no other package uses ${exported}`);
}

/** The published package is the root's. @param {string} name @returns {string[]} */
function unlistedLibraries(name) {
  const [published, needed] = [".", FOLDERS.get(name) ?? name].map(
    (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).dependencies ?? {},
  );
  return Object.entries(needed)
    .filter(([library, range]) => !library.startsWith("@pipeport/") && published[library] !== range)
    .map(
      ([library, range]) => `package.json: ${name} needs ${library}@${range}, which is not listed`,
    );
}

const faults = [
  ...wrongImports(),
  ...circles(),
  ...namedEngines(),
  ...mapFaults(),
  ...[...FOLDERS.keys()].filter((name) => !ENTRIES.includes(name)).flatMap(idleExports),
  ...[...FOLDERS.keys()].flatMap(unlistedLibraries),
];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
