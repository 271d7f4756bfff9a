// Holds each package to the table in docs/architecture.md: what it may import, and only by name.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const BASE = ["errors", "files"];
const ANY = readdirSync("packages");

/** @type {Record<string, string[]>} */
const MAY_IMPORT = {
  errors: [],
  files: ["errors"],
  table: BASE,
  "pipeline-model": [...BASE, "table"],
  "pipeline-fit": [...BASE, "table", "pipeline-model"],
  "pmml-builder": [...BASE, "table", "pipeline-model"],
  "pmml-reader": [...BASE, "table", "pipeline-model"],
  "onnx-tools": BASE,
  "onnx-builder": [...BASE, "table", "pipeline-model", "onnx-tools"],
  "tensorflow-reader": [...BASE, "onnx-tools"],
  runtime: ANY.filter((name) => name !== "cli"),
  cli: ANY,
};

/** @param {string} name @param {string} file @param {string} target @returns {string | undefined} */
function faultOf(name, file, target) {
  if (target.startsWith(".")) {
    const leaves = relative(join("packages", name), join(dirname(file), target)).startsWith("..");
    return leaves ? "reaches outside its package" : undefined;
  }
  const [, other, inner] = /^@pipeport\/([^/]+)(\/.*)?$/.exec(target) ?? [];
  if (!other) return undefined;
  if (!MAY_IMPORT[name]?.includes(other)) return "is not among what this package may import";
  // The public package lists every stage class without naming each a second time.
  const isStageList = name === "cli" && inner === "/stages";
  return inner && !isStageList ? "goes past the package's index" : undefined;
}

const faults = ANY.flatMap((name) =>
  readdirSync(join("packages", name, "src"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"))
    .map((path) => join("packages", name, "src", path))
    .flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].flatMap(
        ([, target]) => {
          const fault = faultOf(name, file, target);
          return fault ? `${file}: ${target} ${fault}` : [];
        },
      ),
    ),
);
// The published package is the root's, so it must list what each of the others needs.
const manifest = (/** @type {string} */ folder) =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const published = manifest(".").dependencies;
for (const name of ANY) {
  for (const [library, range] of Object.entries(
    manifest(join("packages", name)).dependencies ?? {},
  )) {
    const isListed = library.startsWith("@pipeport/") || published[library] === range;
    if (!isListed)
      faults.push(`package.json: ${name} needs ${library}@${range}, which is not listed`);
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
