// Starts the differential tester on `spark`, `export` or `flink`. The words after that are its flags.
import { fuzzExport, fuzzFlink, fuzzSpark } from "../packages/tester/dist/index.js";
import { pythonEnvironment } from "./python-environment.js";
import { ROOT } from "./workspace.js";

const [engine, ...flags] = process.argv.slice(2);
const withSpark = (/** @type {string} */ release) =>
  pythonEnvironment(`${ROOT}test/engines/requirements-spark-${release}.txt`);
if (engine === "flink") process.exitCode = await fuzzFlink(flags);
else if (engine === "export") process.exitCode = await fuzzExport(flags, process.env);
else process.exitCode = await fuzzSpark(flags, withSpark);
