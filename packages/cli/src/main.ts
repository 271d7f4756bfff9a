import { InputError, PipeportError } from "@pipeport/errors";
import { fileError } from "@pipeport/files";
import type { Argv } from "yargs";
import { checkOverwrites } from "./overwrites.js";
import { ownVersion } from "./version.js";

/** A command line loads only the command that it names. */
const COMMANDS = new Map<string, () => Promise<(parser: Argv) => unknown>>([
  ["convert", async () => (await import("./commands/convert.js")).convertCommand],
  ["inspect", async () => (await import("./commands/inspect.js")).inspect],
  ["score", async () => (await import("./commands/score.js")).score],
  ["verify", async () => (await import("./commands/verify.js")).verify],
  ["diff", async () => (await import("./commands/diff.js")).diffCommand],
  ["probes", async () => (await import("./commands/probes.js")).probes],
  ["triage", async () => (await import("./commands/triage.js")).triageCommand],
  ["validate", async () => (await import("./commands/validate.js")).validate],
  ["optimize", async () => (await import("./commands/optimize.js")).optimize],
  ["compose", async () => (await import("./commands/compose.js")).compose],
  ["fit", async () => (await import("./commands/fit.js")).fit],
  ["export", async () => (await import("./commands/export.js")).exportCommand],
]);

/** Runs one command line, and gives its exit code. */
export async function main(words: readonly string[]): Promise<number> {
  if (words.length === 1 && words[0] === "--version") {
    process.stdout.write(`${ownVersion()}\n`);
    return 0;
  }
  const { default: yargs } = await import("yargs");
  const asksForHelp = words.some((word) => ["--help", "-h", "help"].includes(word));
  const parser = yargs([...words])
    .scriptName("pipeport")
    .usage("Takes a fitted ML pipeline out of the engine that trained it.\n\nUsage: $0 <command>")
    .parserConfiguration({
      "greedy-arrays": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
    })
    .demandCommand(1, "Name a command")
    .recommendCommands()
    .strict()
    .middleware(checkOverwrites)
    .version(ownVersion())
    .alias("help", "h")
    // yargs lays out a command's help on every run, and wrapping it is slow.
    .wrap(asksForHelp ? Math.min(100, process.stdout.columns ?? 100) : null)
    .exitProcess(false)
    .fail((message, error) => {
      if (error && error.name !== "YError") throw error;
      throw new InputError(`${message.replace(/\.$/, "")}. See pipeport --help.`);
    });
  const named = COMMANDS.get(words[0]);
  for (const load of named ? [named] : COMMANDS.values()) (await load())(parser);
  // A reader such as `head` may leave before everything is written.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") process.exit(0);
    const { message, exitCode } = fileError("write", "standard output", error);
    process.stderr.write(`${message}\n`);
    process.exit(exitCode);
  });
  try {
    await parser.parseAsync();
    return 0;
  } catch (error) {
    const known = error instanceof PipeportError ? error : exhaustion(error);
    if (!known) throw error;
    process.stderr.write(`${known.message}\n`);
    return known.exitCode;
  }
}

/** An input can be within each stated limit, and still need more than JavaScript has. */
function exhaustion(error: unknown): InputError | undefined {
  const signs = /call stack size|allocation failed|Invalid (string|array|typed array) length/;
  if (!(error instanceof RangeError && signs.test(error.message))) return undefined;
  return new InputError(`The input is too large or too deeply nested (${error.message}).`);
}
