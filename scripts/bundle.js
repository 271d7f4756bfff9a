// Joins the built command into a few scripts, in packages/cli/bundle.
// Node takes longer to load the modules one by one than most models take to convert.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inRoot = (/** @type {string} */ path) =>
  fileURLToPath(new URL(`../${path}`, import.meta.url));
const outdir = inRoot("packages/cli/bundle");

/** @type {import("esbuild").Plugin} */
const lazily = {
  name: "lazily",
  setup({ onResolve, onLoad }) {
    // yargs measures each line of help on every run, with tables of Unicode that are slow to build.
    onResolve({ filter: /^string-width$/, namespace: "file" }, ({ resolveDir }) => ({
      path: relative(inRoot(""), resolveDir),
      namespace: "width",
    }));
    onLoad({ filter: /./, namespace: "width" }, ({ path }) => ({
      contents: `export default (text) =>
        /^[ -~]*$/.test(text) ? text.length : require("string-width").default(text);`,
      resolveDir: inRoot(path),
    }));
    // The readers of archives are loaded when first needed, and the wheel has no other copy of them.
    onLoad({ filter: /files.dist.(tar|zip)\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("createRequire(import.meta.url)", "require"),
    }));
  },
};

const { metafile, outputFiles } = await build({
  entryPoints: {
    main: inRoot("packages/cli/dist/main.js"),
    worker: inRoot("packages/runtime/dist/scoring/worker.js"),
  },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  external: ["onnxruntime-node"],
  // Libraries in CommonJS require Node's own modules.
  banner: {
    js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);',
  },
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [lazily],
  metafile: true,
  write: false,
  logLevel: "warning",
});

// The bundle holds copies of libraries, whose licences ask to go with them.
const libraries = Object.keys(metafile.inputs)
  .filter((path) => !path.startsWith("width:"))
  .flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
const notices = [...new Set(libraries)].sort().flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^licen[cs]e/i.test(name))
    .map(
      (name) =>
        `${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(join(folder, name), "utf8")}`,
    ),
);
const files = [...outputFiles, { path: join(outdir, "LICENSES.txt"), text: notices.join("\n\n") }];

// A bundle that is current is left alone, since a command may be running from it.
if (!files.every(({ path, text }) => existsSync(path) && readFileSync(path, "utf8") === text)) {
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  for (const { path, text } of files) writeFileSync(path, text);
}
// The command takes the bundle only if this is newer than the build.
utimesSync(join(outdir, "main.js"), new Date(), new Date());
