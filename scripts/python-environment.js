// Python environments, each made from a file of pinned requirements and then kept.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { ROOT } from "./workspace.js";

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pipeport-engines");

/** @param {string[]} words @param {NodeJS.ProcessEnv} [env] @returns {boolean} */
export function succeeds([command, ...words], env) {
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

/**
 * @param {string} requirements
 * @returns {NodeJS.ProcessEnv | undefined} The variables under which `python` has the requirements.
 */
export function pythonEnvironment(requirements) {
  const bin = installed(requirements);
  if (!bin) return undefined;
  return {
    ...process.env,
    PATH: `${bin}${delimiter}${process.env.PATH}`,
    PYSPARK_PYTHON: join(bin, "python"),
    SPARK_LOCAL_IP: "127.0.0.1",
  };
}

/** The folder that holds an environment's libraries. @param {NodeJS.ProcessEnv} env */
export function librariesOf(env) {
  const words = ["-c", "import site; print(site.getsitepackages()[0])"];
  return execFileSync("python", words, { env, encoding: "utf8" }).trim();
}

/**
 * The wheel goes into a folder of its own, so that the environment that is kept stays as it was made.
 * @param {string} site @param {NodeJS.ProcessEnv} env
 */
export function installWheel(site, env) {
  const words = [
    "install",
    "--quiet",
    "--no-deps",
    "--upgrade",
    "--target",
    site,
    `${ROOT}integrations/python`,
  ];
  execFileSync("python", ["-m", "pip", ...words], { env });
}
