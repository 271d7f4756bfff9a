// The wheel's entry to the command. It has the bundle alone.
const { directory } = process.getBuiltinModule("node:module").enableCompileCache();
if (directory) process.env.NODE_COMPILE_CACHE ??= directory;
const { main } = await import("./bundle/main.js");

process.exitCode = await main(process.argv.slice(2));
