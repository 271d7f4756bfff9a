// Puts drawn pipelines through the wheel's `export`. The words after this script are its flags.
import { delimiter } from "node:path";
import { fuzzExport } from "../packages/tester/dist/index.js";
import { installWheel, librariesOf, pythonEnvironment } from "./python-environment.js";
import { ROOT } from "./workspace.js";

process.exitCode = await fuzzExport(process.argv.slice(2), (release, site) => {
  const env = pythonEnvironment(`${ROOT}integrations/python/requirements-test.txt`);
  const spark = pythonEnvironment(`${ROOT}test/engines/requirements-spark-${release}.txt`);
  if (!env || !spark) return undefined;
  installWheel(site, env);
  return { ...env, PYTHONPATH: [site, librariesOf(spark)].join(delimiter) };
});
