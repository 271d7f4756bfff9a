import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { type Oracle, sourcesOf, startOracle } from "../oracle.js";

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pipeport-engines");
/** As in the oracle's `pom.xml`. */
const VERSION = "1.17.1";

export function startFlink(withStages: boolean): Oracle {
  const flink = startOracle({
    engine: "flink",
    main: withStages ? "StageOracle" : "SqlOracle",
    classPath: (folder) => [flinkJars(folder), ...(withStages ? flinkMlJars() : [])],
    opens: ["java.lang", "java.util"],
    options: ["-Xmx1500m", "-XX:ReservedCodeCacheSize=256m"],
  });
  return {
    ...flink,
    ask: async (request) => ({ ...(await flink.ask(request)), version: VERSION }),
  };
}

function flinkJars(folder: string): string {
  const listing = join(folder, "classpath");
  const goal = ["dependency:build-classpath", `-Dmdep.outputFile=${listing}`];
  execFileSync("mvn", ["-B", "-q", "-f", sourcesOf("flink"), ...goal]);
  return readFileSync(listing, "utf8");
}

/** Flink ML's jars come only in its Python package, which installs on Python 3.7 or 3.8. */
function flinkMlJars(): string[] {
  const folder = join(CACHE, "flink-ml-2.3.0");
  const jars = ["flink-ml-uber-1.17-2.3.0.jar", "statefun-flink-core-3.2.0.jar"].map((name) =>
    join(folder, "pyflink", "lib", name),
  );
  const install = ["install", "--quiet", "--no-deps", "--target", folder, "apache-flink-ml==2.3.0"];
  if (!jars.every(existsSync))
    execFileSync(process.env.PYTHON ?? "python3.8", ["-m", "pip", ...install], {
      env: { ...process.env, PYENV_VERSION: "3.8" },
    });
  return jars;
}
