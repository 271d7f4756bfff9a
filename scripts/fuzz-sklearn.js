// Starts the differential tester on scikit-learn. The words after this script are its flags.
import { fuzzSklearn } from "../packages/tester/dist/index.js";
import { pythonEnvironment } from "./python-environment.js";
import { ROOT } from "./workspace.js";

process.exitCode = await fuzzSklearn(process.argv.slice(2), (release) =>
  pythonEnvironment(`${ROOT}test/engines/requirements-sklearn-${release}.txt`),
);
