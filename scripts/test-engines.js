// Runs the suites that need a real engine: `npm run test:engines [-- SUITE...]`.
// Each gets a Python environment of its own, made from its pinned requirements and then kept.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * @typedef {object} Suite
 * @property {string} name
 * @property {string} [requirements] A pip requirements file. Its environment comes first on PATH.
 * @property {string[][]} commands Run in order from the repository's root, until one fails.
 */

/** @type {Suite[]} */
const SUITES = [
  ...["3.5", "4.3"].map((version) => ({
    name: `spark-${version}-loads`,
    requirements: `test/engines/requirements-spark-${version}.txt`,
    commands: [["node", "test/engines/spark-loads.js"]],
  })),
  {
    name: "spark-scoring",
    requirements: "integrations/spark/requirements-test.txt",
    commands: [
      ["mypy", "--config-file", "integrations/spark/pyproject.toml", "integrations/spark/src"],
      ["pip", "install", "--quiet", "--no-deps", "--force-reinstall", "./integrations/spark"],
      ["python", "-m", "unittest", "discover", "--verbose", "-s", "integrations/spark/tests"],
    ],
  },
];

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pipeport-engines");

/** @param {string[]} words @param {NodeJS.ProcessEnv} [env] @returns {boolean} */
function succeeds([command, ...words], env) {
  const { status, error } = spawnSync(command, words, { stdio: "inherit", env });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  return status === 0;
}

/** @param {string} requirements @returns {string | undefined} The environment's `bin` folder. */
function installed(requirements) {
  const digest = createHash("sha256").update(readFileSync(requirements)).digest("hex");
  const folder = join(CACHE, digest.slice(0, 16));
  const [bin, stamp] = [join(folder, "bin"), join(folder, ".complete")];
  if (existsSync(stamp)) return bin;
  rmSync(folder, { recursive: true, force: true });
  const isMade =
    succeeds(["python3", "-m", "venv", folder]) &&
    succeeds([join(bin, "python"), "-m", "pip", "install", "--quiet", "-r", requirements]);
  if (!isMade) return undefined;
  writeFileSync(stamp, "");
  return bin;
}

/** @param {Suite} suite @returns {boolean} */
function passes({ name, requirements, commands }) {
  console.log(`== ${name}`);
  const env = { ...process.env, SPARK_LOCAL_IP: "127.0.0.1" };
  if (requirements) {
    const bin = installed(requirements);
    if (!bin) return false;
    env.PATH = `${bin}${delimiter}${env.PATH}`;
    env.PYSPARK_PYTHON = join(bin, "python");
  }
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
