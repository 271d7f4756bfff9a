// Installs the dependencies if they have changed, and builds what is out of date.
// It needs only Node and npm: pnpm is fetched for the install.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const PNPM = "pnpm@10.34.10";
const STAMP = "node_modules/.installed";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @param {string} command */
function run(command) {
  // Progress goes to standard error, so that what follows can be piped.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const wanted = createHash("sha256").update(readFileSync("pnpm-lock.yaml")).digest("hex");
if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted) {
  run(`npx --yes ${PNPM} install --frozen-lockfile --config.confirmModulesPurge=false`);
  writeFileSync(STAMP, wanted);
}
run("npx tsc --build");
run("node scripts/bundle.js");
run("node scripts/declarations.js");
