import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { toJson } from "@pipeport/table";
import { type Oracle, startOracle } from "../oracle.js";

const OPENED = [
  "java.lang",
  "java.lang.invoke",
  "java.nio",
  "java.net",
  "java.util",
  "sun.nio.ch",
  "sun.util.calendar",
];
const FIND_PYSPARK =
  "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";

/**
 * Starts the Spark that `python` has under these variables. A question that kills it gets an
 * error, and the next a new Spark.
 */
export function startSpark(env: NodeJS.ProcessEnv): Oracle {
  let spark = startOnce(env);
  let table: object = {};
  const settings = {};
  return {
    async ask(request) {
      if ("rows" in request && !("stages" in request)) table = request;
      if ("settings" in request) Object.assign(settings, request.settings);
      return spark.ask(request).catch(async (error: unknown) => {
        console.log(`${error} It was asked: ${toJson(request).slice(0, 200)}`);
        spark = startOnce(env);
        await spark.ask({ ...table, settings });
        return { error: String(error) };
      });
    },
    stop: () => spark.stop(),
  };
}

function startOnce(env: NodeJS.ProcessEnv): Oracle {
  const pyspark = execFileSync("python", ["-c", FIND_PYSPARK], { env, encoding: "utf8" }).trim();
  return startOracle({
    engine: "spark",
    main: "Oracle",
    classPath: () => [join(pyspark, "jars", "*")],
    opens: OPENED,
    options: ["-Xmx2g", "-XX:ReservedCodeCacheSize=512m", "-Duser.timezone=UTC"],
    env,
  });
}
