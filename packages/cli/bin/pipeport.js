#!/usr/bin/env node
import { statSync } from "node:fs";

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

// Node 20 optimizes code so soon that it costs a conversion more than it saves, and takes a core
// from the threads that score. Other releases of V8 lack this flag.
function optimizeLater() {
  if (process.versions.v8.startsWith("11.3."))
    process.getBuiltinModule("node:v8").setFlagsFromString("--interrupt-budget=500000");
}

// Compiled code is kept for one set of flags, so the flag waits until a thread has loaded it.
if (words[0] === "convert") optimizeLater();
else process.once("worker", (worker) => worker.once("message", optimizeLater));

process.exitCode = await main(words);
