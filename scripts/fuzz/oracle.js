// Starts a real Spark, and puts questions to it.
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { parseExactJson, toJson } from "../../packages/table/dist/exact-json.js";
import { pythonEnvironment } from "../python-environment.js";

const inProject = (/** @type {string} */ path) =>
  fileURLToPath(new URL(`../../${path}`, import.meta.url));
const OPENED = [
  "java.lang",
  "java.lang.invoke",
  "java.nio",
  "java.net",
  "java.util",
  "sun.nio.ch",
  "sun.util.calendar",
];

/**
 * @typedef {object} Engine
 * @property {(request: object) => Promise<any>} ask
 * @property {() => void} stop
 */

/** A question that kills Spark gets an error, and the next a new Spark. @param {string} release Such as "3.5". @returns {Engine} */
export function startSpark(release) {
  let spark = startOnce(release);
  let table = {};
  return {
    async ask(request) {
      if ("rows" in request && !("stages" in request)) table = request;
      return spark.ask(request).catch(async (error) => {
        console.log(`${error.message} It was asked: ${toJson(request).slice(0, 200)}`);
        spark = startOnce(release);
        await spark.ask(table);
        return { error: String(error) };
      });
    },
    stop: () => spark.stop(),
  };
}

/** @param {string} release @returns {Engine} */
function startOnce(release) {
  const env = pythonEnvironment(inProject(`test/engines/requirements-spark-${release}.txt`));
  if (!env) throw new Error(`Cannot install Spark ${release}.`);
  const find =
    "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";
  const jars = join(
    execFileSync("python", ["-c", find], { env, encoding: "utf8" }).trim(),
    "jars",
    "*",
  );
  const folder = mkdtempSync(join(tmpdir(), "pipeport-oracle-"));
  const sources = inProject("scripts/fuzz/oracle");
  const files = readdirSync(sources).map((name) => join(sources, name));
  execFileSync("javac", ["-nowarn", "-proc:none", "-cp", jars, "-d", folder, ...files], {
    stdio: "pipe",
  });
  const java = spawn(
    "java",
    [
      ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
      ...[
        "-Xmx2g",
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1",
        "-XX:ReservedCodeCacheSize=512m",
      ],
      ...["-Duser.timezone=UTC", "-Dfile.encoding=UTF-8", `-Djava.io.tmpdir=${folder}`],
      ...["-cp", [jars, folder].join(delimiter), "Oracle"],
    ],
    { env, cwd: folder, stdio: ["pipe", "pipe", "ignore"] },
  );
  java.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const lines = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request) {
      java.stdin.write(`${toJson(request)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`Spark ${release} has stopped.`);
      const answer = parseExactJson(value);
      if (answer !== undefined) return answer;
      java.kill();
      throw new Error(`Spark ${release} has said: ${value.slice(0, 200)}`);
    },
    stop: () => java.stdin.end(),
  };
}
