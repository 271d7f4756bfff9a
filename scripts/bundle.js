// Joins the built command into a few files, packages/cli/bundle. Node takes longer to load its
// hundreds of modules one by one than most models take to convert.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inPackages = (/** @type {string} */ path) =>
  fileURLToPath(new URL(`../packages/${path}`, import.meta.url));
const outdir = inPackages("cli/bundle");

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: {
    main: inPackages("cli/dist/main.js"),
    worker: inPackages("runtime/dist/scoring/worker.js"),
  },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  external: ["onnxruntime-node"],
  // For the dependencies that are CommonJS.
  banner: {
    js: `import { createRequire as requireFrom } from "node:module";
const require = requireFrom(import.meta.url);`,
  },
  logLevel: "warning",
});
