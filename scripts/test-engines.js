// Runs the suites that need a real engine: `npm run test:engines [-- SUITE...]`.
// Each gets a Python environment of its own, made from its pinned requirements and then kept.
import { fileURLToPath } from "node:url";
import { pythonEnvironment, succeeds } from "./python-environment.js";

/**
 * @typedef {object} Suite
 * @property {string} name
 * @property {string} [requirements] A pip requirements file. Its environment comes first on PATH.
 * @property {string[][]} commands Run in order from the repository's root, until one fails.
 */

const MAVEN = ["mvn", "-B", "-q", "-f", "integrations/jvm"];
const JVM_MODELS = ["node", "test/engines/jvm-models.js"];
const ONLY_FLINK = [
  "-pl",
  "flink",
  "-am",
  "-Dtest=pipeport.flink.*Test",
  "-Dsurefire.failIfNoSpecifiedTests=false",
];

/** @type {Suite[]} */
const SUITES = [
  ...["3.5", "4.3"].map((version) => ({
    name: `spark-${version}-loads`,
    requirements: `test/engines/requirements-spark-${version}.txt`,
    commands: [["node", "test/engines/spark-loads.js"]],
  })),
  {
    name: "synapseml",
    requirements: "test/engines/requirements-spark-3.5.txt",
    commands: [["python", "test/engines/synapseml/scores.py"]],
  },
  {
    name: "kept-columns",
    requirements: "test/engines/requirements-tables.txt",
    commands: [["python", "-B", "test/engines/kept-columns/check.py"]],
  },
  { name: "pmml-schemas", commands: [["node", "test/engines/pmml-schemas/check.js"]] },
  {
    name: "tensorflow",
    requirements: "test/engines/requirements-tensorflow.txt",
    commands: [["python", "test/engines/tensorflow_agrees.py", "--verbose"]],
  },
  {
    name: "flink-sql",
    commands: [["node", "scripts/fuzz.js", "flink", "--seed", "1", "--expressions", "100"]],
  },
  {
    name: "python-package",
    requirements: "integrations/python/requirements-test.txt",
    commands: [
      ["mypy", "--config-file", "integrations/python/pyproject.toml", "integrations/python/src"],
      ["node", "test/engines/python-package.js"],
    ],
  },
  {
    name: "sklearn",
    requirements: "test/engines/requirements-sklearn-1.9.txt",
    commands: [
      ["python", "-B", "test/engines/sklearn_classes.py"],
      ["node", "test/engines/sklearn-package.js"],
    ],
  },
  { name: "java-scorer", commands: [JVM_MODELS, [...MAVEN, "-pl", "scorer", "test"]] },
  ...["1.20.3", "2.3.0"].map((version) => ({
    name: `flink-${version}-scoring`,
    commands: [JVM_MODELS, [...MAVEN, ...ONLY_FLINK, `-Dflink.version=${version}`, "test"]],
  })),
  ...["3.5", "4.3"].map((version) => ({
    name: `spark-${version}-scala`,
    requirements: `test/engines/requirements-spark-${version}.txt`,
    commands: [
      JVM_MODELS,
      [
        ...MAVEN,
        "-pl",
        "spark",
        "-am",
        ...(version === "3.5" ? ["-Pspark-3.5"] : []),
        "-DskipTests",
        "package",
      ],
      ["python", "-B", "test/engines/jvm-spark/check.py"],
    ],
  })),
];

/** @param {Suite} suite @returns {boolean} */
function passes({ name, requirements, commands }) {
  console.log(`== ${name}`);
  const env = requirements ? pythonEnvironment(requirements) : process.env;
  if (!env) return false;
  return commands.every((command) => succeeds(command, env));
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const names = SUITES.map(({ name }) => name);
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !names.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". There are: ${names.join(", ")}.`);
  process.exit(2);
}
const chosen = SUITES.filter(({ name }) => asked.length === 0 || asked.includes(name));
const failed = chosen.filter((suite) => !passes(suite));
for (const { name } of failed) console.log(`FAILED: ${name}`);
console.log(`${chosen.length - failed.length} of ${chosen.length} engine suites passed`);
process.exitCode = failed.length > 0 ? 1 : 0;
