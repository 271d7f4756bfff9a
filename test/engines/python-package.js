// Builds the wheel, and runs its tests with no Node on the PATH: with the newest libraries on each
// Spark, and with the oldest that it allows.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { librariesOf, pythonEnvironment, succeeds } from "../../scripts/python-environment.js";

const PACKAGE = "integrations/python";
const SESSIONS = [
  { spark: "4.3", mode: "classic", tests: ["predict", "export"] },
  { spark: "4.3", mode: "classic", tests: ["onnx_model"] },
  { spark: "4.3", mode: "classic", tests: ["mlflow"] },
  { spark: "4.3", mode: "classic", tests: ["proof"] },
  { spark: "4.3", mode: "connect", tests: ["export"] },
  { spark: "4.3", mode: "connect", tests: ["proof.Discretion"] },
  { spark: "3.5", mode: "classic", tests: ["proof"] },
  { spark: "3.5", mode: "classic", tests: ["export"] },
  { spark: "3.5", mode: "classic", tests: ["onnx_model"] },
];
const folder = mkdtempSync(join(tmpdir(), "pipeport-"));
const [site, tools, wheels, vectors] = ["site", "tools", "wheels", "vectors"].map((name) =>
  join(folder, name),
);
const wheel = () => join(wheels, readdirSync(wheels)[0]);
const python = String(execFileSync("python", ["-c", "import sys; print(sys.executable)"])).trim();

/** Every command on the PATH but Node's own. Spark's scripts need a shell's usual tools. */
function linkTools() {
  mkdirSync(tools);
  const linked = new Set(["node", "nodejs", "npm", "npx"]);
  for (const each of (process.env.PATH ?? "").split(delimiter)) {
    for (const name of entriesOf(each)) {
      if (!linked.has(name)) symlinkSync(join(each, name), join(tools, name));
      linked.add(name);
    }
  }
}

/** @param {string} path */
function entriesOf(path) {
  return existsSync(path) ? readdirSync(path) : [];
}

/** The wheel goes into a folder of its own, so that the environment that is kept stays as it was made. */
function install() {
  const pip = [python, "-m", "pip", "--quiet"];
  return (
    succeeds(["node", "test/contract/files.js", vectors]) &&
    succeeds([...pip, "wheel", "--no-deps", "-w", wheels, PACKAGE]) &&
    succeeds([...pip, "install", "--no-deps", "--no-compile", "--target", site, wheel()])
  );
}

/** @param {string} interpreter @param {string[]} tests @param {string[]} paths @param {object} [more] */
function runs(interpreter, tests, paths, more) {
  const modules = tests.map((name) => `test_${name}`);
  return succeeds([interpreter, "-m", "unittest", "--verbose", ...modules], {
    ...process.env,
    PATH: [join(site, "bin"), join(python, ".."), tools].join(delimiter),
    PYTHONPATH: [...paths, join(process.cwd(), PACKAGE, "tests")].join(delimiter),
    PYTHONDONTWRITEBYTECODE: "1",
    PIPEPORT_VECTORS: vectors,
    ...more,
  });
}

/** PySpark comes on PYTHONPATH, as it does on a cluster. @param {(typeof SESSIONS)[0]} session */
function passes({ spark, mode, tests }) {
  console.log(`== Spark ${spark}, ${mode}: ${tests.join(", ")}`);
  const own = pythonEnvironment(`test/engines/requirements-spark-${spark}.txt`);
  if (!own) return false;
  return runs(python, tests, [site, librariesOf(own)], {
    SPARK_MODE: mode,
    MLFLOW_DISABLE_TELEMETRY: "true",
    // Short runs are over before the optimizing compiler pays.
    JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
  });
}

/** The oldest libraries have no wheels for a Python after 3.10. */
function passesOnFloors() {
  console.log("== The oldest libraries");
  const versions = join(homedir(), ".pyenv", "versions");
  const own = entriesOf(versions).find((name) => name.startsWith("3.10."));
  const [venv, floors] = [join(folder, "floors"), `${PACKAGE}/requirements-floors.txt`];
  const old = join(venv, "bin", "python");
  const install = [old, "-m", "pip", "--quiet", "install", "--no-compile"];
  return (
    succeeds([own ? join(versions, own, "bin", "python") : "python3.10", "-m", "venv", venv]) &&
    succeeds([...install, "-r", floors]) &&
    succeeds([...install, wheel()]) &&
    // With no index, this passes only if each is still there.
    succeeds([...install, "--no-index", "-r", floors]) &&
    runs(old, ["predict"], [])
  );
}

try {
  linkTools();
  process.exitCode =
    install() && [passesOnFloors(), ...SESSIONS.map(passes)].every(Boolean) ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
