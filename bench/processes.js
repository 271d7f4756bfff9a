// Runs pipeport and its peers as whole processes, and measures them.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installWheel, pythonEnvironment } from "../scripts/python-environment.js";

/**
 * @typedef {object} Run
 * @property {number} seconds
 * @property {string} stderr
 * @property {() => any} printed The last line of its output, as JSON.
 */

/** @param {string} path */
export const inBench = (path) => fileURLToPath(new URL(path, import.meta.url));

const COMMAND = "node_modules/pipeport/packages/cli/bin/pipeport.js";

const folder = mkdtempSync(join(tmpdir(), "pipeport-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** A path in a folder that lasts for this run. @param {string} name */
export const scratch = (name) => join(folder, name);

/** @param {string} command @param {unknown[]} words @param {NodeJS.ProcessEnv} [env] @returns {Run} */
export function run(command, words, env) {
  const start = performance.now();
  const options = /** @type {const} */ ({ encoding: "utf8", env, cwd: folder, maxBuffer: 1 << 28 });
  const { status, stdout, stderr, error } = spawnSync(command, words.map(String), options);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} ${words.join(" ")}\n${error ?? stdout + stderr}`);
  return { seconds, stderr, printed: () => JSON.parse(lastLine(stdout)) };
}

/** @param {string} text */
const lastLine = (text) => text.trim().split("\n").at(-1) ?? "";

/** A path in a project that has installed the packed package, as users do, and holds a copy of the jobs. @param {string} path */
function inProject(path) {
  const project = scratch("project");
  if (!existsSync(project)) {
    for (const own of ["jobs", "generated.js", "random.js"])
      cpSync(inBench(own), join(project, own), { recursive: true });
    writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
    // Without this, onnxruntime-node's install script downloads CUDA's libraries.
    const env = { ...process.env, ONNXRUNTIME_NODE_INSTALL: "skip" };
    run("npm", ["install", "--prefix", project, "--install-links", inBench("..")], env);
  }
  return join(project, path);
}

const REPORT_USAGE = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  const report = () => console.error(JSON.stringify(process.resourceUsage()));
  if (isMainThread) process.on("exit", report);`;

/** @typedef {Run & { cpuSeconds: number, megabytes: number }} NodeRun */

/** @param {string} script @param {unknown[]} words @returns {NodeRun} */
export function node(script, ...words) {
  const result = run(process.execPath, ["--import", REPORT_USAGE, inProject(script), ...words]);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(lastLine(result.stderr));
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return { ...result, cpuSeconds, megabytes: (maxRSS * 1024) / 1e6 };
}

/** @param {unknown[]} words */
export const pipeport = (...words) => node(COMMAND, ...words);

export const startOfPipeport = () => run(process.execPath, [inProject(COMMAND), "--version"]);
export const bareNode = () => run(process.execPath, ["-e", "0"]);

/**
 * The quickest run of each. They take turns, so that a slow minute of the machine falls on both.
 * @template {Run} Ours @param {number} count @param {() => Ours} ours @param {() => Run} theirs
 * @returns {[Ours, Run]}
 */
export function quickestInTurns(count, ours, theirs) {
  const turns = Array.from({ length: count }, () => ({ own: ours(), other: theirs() }));
  /** @template {Run} Each @param {Each[]} runs */
  const quickest = (runs) => runs.sort((a, b) => a.seconds - b.seconds)[0];
  return [quickest(turns.map(({ own }) => own)), quickest(turns.map(({ other }) => other))];
}

/** The run of middle length among three. @param {() => NodeRun} start */
export function medianRun(start) {
  return [start(), start(), start()].sort((a, b) => a.seconds - b.seconds)[1];
}

/** Gives an environment that has these libraries. @param {string} requirements */
export function withPeers(requirements) {
  const env = pythonEnvironment(requirements);
  if (!env) throw new Error(`${requirements} could not be installed.`);
  return env;
}

const JPMML_FOLDER = "import jpmml_evaluator, json; print(json.dumps(jpmml_evaluator.__path__[0]))";

/** Runs a program of `peers/`. The first call installs the peers. @param {string} name @param {unknown[]} words */
export function peer(name, ...words) {
  const env = withPeers(inBench("peers/requirements.txt"));
  const program = inBench(`peers/${name}`);
  if (name.endsWith(".py")) return run("python", ["-B", program, ...words], env);
  const jars = join(run("python", ["-c", JPMML_FOLDER], env).printed(), "dependencies", "*");
  return run("java", ["-cp", jars, program, ...words], env);
}

/** Gives an environment that has the wheel beside these libraries. @param {string} requirements */
export function withWheel(requirements) {
  const env = withPeers(requirements);
  installWheel(scratch("site"), env);
  return { ...env, PYTHONPATH: scratch("site") };
}
