// Starts the differential tester on `spark` or `flink`. The words after that are its flags.
import { fuzzFlink, fuzzSpark } from "../packages/tester/dist/index.js";
import { pythonEnvironment } from "./python-environment.js";
import { ROOT } from "./workspace.js";

const [engine, ...flags] = process.argv.slice(2);
const withSpark = (/** @type {string} */ release) =>
  pythonEnvironment(`${ROOT}test/engines/requirements-spark-${release}.txt`);
if (engine === "flink") process.exitCode = await fuzzFlink(flags);
else process.exitCode = await fuzzSpark(flags, withSpark);
