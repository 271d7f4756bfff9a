#!/usr/bin/env node
// An import would make Node load all that these two modules can offer.
const { statSync } = process.getBuiltinModule("node:fs");
// From Node 22, what V8 compiles is kept for the next run. Other threads find it by the variable.
const cache = process.getBuiltinModule("node:module").enableCompileCache?.().directory;
if (cache) process.env.NODE_COMPILE_CACHE ??= cache;

const words = process.argv.slice(2);

/** @param {string} path */
const madeAt = (path) =>
  statSync(new URL(path, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// The bundle starts faster than the modules, but `tsc` alone leaves it out of date. And a plugin
// that imports the library must get the very classes that the command has.
const isBundled =
  madeAt("../bundle/main.js") > madeAt("../dist/.tsbuildinfo") &&
  !words.some((word) => word.startsWith("--plugin"));
const { main } = await import(isBundled ? "../bundle/main.js" : "../dist/main.js");

process.exitCode = await main(words);
