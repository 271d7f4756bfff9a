import { existsSync, statSync } from "node:fs";
import type { Check } from "@pipeport/conformance";
import { describeMismatch, findCases, RECORDED } from "@pipeport/conformance";
import { FILE_FORMATS } from "@pipeport/engine-api";
import { CheckError, InputError, PipeportError } from "@pipeport/errors";
import { writeWhole } from "@pipeport/files";
import type { Argv, InferredOptionTypes } from "yargs";
import { junitXml, type Outcome } from "../junit.js";
import {
  JSON_FLAG,
  MODEL_FLAGS,
  MODELS,
  modelOptions,
  ROW_FLAGS,
  readOptions,
  single,
} from "../model-flags.js";
import { print, printJson, tell, warn } from "../print.js";
import { caseSuite, modelSuite, type Suite } from "../suites.js";

const FLAGS = {
  input: {
    ...single(
      "The rows to score. Without it, each MODEL is a case, a folder of cases, or a file to check against the one case",
    ),
    alias: "i",
  },
  expected: single("The engine's answer to each row"),
  key: single("A column that joins --expected to --input. A row with no answer was dropped"),
  tolerance: {
    type: "number",
    requiresArg: true,
    describe:
      "Numbers agree when |a - b| <= tolerance * max(1, |expected|) [default: 1e-9, or more for an engine of floats]",
  },
  junit: single("Also write the results to this file, as JUnit XML"),
  html: single("Also write a report for a reviewer, as one self-contained page"),
  ...MODEL_FLAGS,
  ...ROW_FLAGS,
  ...JSON_FLAG,
} as const;

type Flags = InferredOptionTypes<typeof FLAGS> & { model: string[] };

export function verify(parser: Argv): void {
  parser.command({
    command: "verify <model..>",
    describe: "Check that every form of a model gives the same answers",
    builder: (command: Argv) =>
      command
        .positional("model", MODELS)
        .options(FLAGS)
        .example(
          "$0 verify model/ model.onnx -i rows.csv --expected spark.jsonl",
          "Check a file against Spark",
        )
        .example("$0 verify case/ model.onnx", "Check a deployed file against a kept case")
        .example("$0 verify fixtures/ --junit report.xml", "Check a folder of cases"),
    handler: run,
  });
}

async function run(flags: Flags): Promise<void> {
  if (flags.tolerance !== undefined && !(flags.tolerance >= 0))
    throw new InputError("--tolerance must be a number from 0.");
  const outcomes: Outcome[] = [];
  const reports: object[] = [];
  const errors: PipeportError[] = [];
  const written: [path: string, text: string][] = [];
  for (const { name, run } of await suitesOf(flags)) {
    const found = await run(flags.html !== undefined).catch((error: unknown) => {
      if (!(error instanceof PipeportError) || flags.input !== undefined) throw error;
      errors.push(error);
      return error;
    });
    const report = found instanceof PipeportError ? undefined : found.report;
    const own: Outcome[] =
      found instanceof PipeportError
        ? [{ suite: name, name: "pipeline", result: "failed", message: found.message }]
        : found.report.checks.map((check) => outcomeOf(name, check));
    warn(report?.warnings ?? []);
    if (!flags.json) print([name, ...own.map(line), report?.advice ?? []].flat().join("\n"));
    reports.push(report ? { name, ...report } : { name, error: own[0].message });
    outcomes.push(...own);
    if (flags.html !== undefined && "page" in found && found.page)
      written.push([flags.html, found.page]);
  }

  const count = (result: Outcome["result"]): number =>
    outcomes.filter((outcome) => outcome.result === result).length;
  const totals = { passed: count("passed"), failed: count("failed"), refused: count("refused") };
  if (flags.junit !== undefined) written.push([flags.junit, junitXml(outcomes)]);
  writeWhole(...written);
  for (const [path] of written) if (path === flags.html) tell(`Wrote ${path}.`);
  if (flags.json) printJson({ ...totals, reports });
  else
    print(
      `\n${totals.passed} passed, ${totals.failed} failed${totals.refused > 0 ? `, ${totals.refused} refused` : ""}`,
    );
  const isLoneCase = flags.input === undefined && flags.model.length === 1 && reports.length === 1;
  if (isLoneCase && !flags.json) tell("No file of yours was checked: name it after the case.");
  if (totals.failed > errors.length) throw new CheckError("The answers differ.");
  if (errors.length > 0) throw errors[0];
  if (totals.passed === 0) throw new CheckError("Nothing could be compared.");
}

async function suitesOf(flags: Flags): Promise<Suite[]> {
  const { input, expected, tolerance } = flags;
  const options = { ...(await modelOptions(flags)), ...readOptions(flags), tolerance };
  if (input !== undefined)
    return [modelSuite(flags.model, { ...options, input, expected }, flags.key)];
  if (flags.key !== undefined)
    throw new InputError("--key joins --expected to --input. Give both.");
  const files = flags.model.filter(isConvertedFile);
  const folders = flags.model.filter((path) => !files.includes(path));
  const cases = (folders.length > 0 ? folders : files).flatMap((path) => {
    const found = findCases(path);
    if (found.length > 0) return found;
    throw new InputError(
      `There is no case.json in or below ${path}. To verify a model, give --input.`,
    );
  });
  if (files.length > 0 && cases.length > 1)
    throw new InputError(`A file is checked against one case, and there are ${cases.length}.`);
  const suites = cases.map((name) => caseSuite(name, files, options));
  if (flags.html !== undefined && suites.length > 1)
    throw new InputError(`--html reports on one case, and there are ${suites.length}.`);
  return suites;
}

/** A folder is a case whatever its name, and any other file is one to check. */
function isConvertedFile(path: string): boolean {
  return existsSync(path) ? !statSync(path).isDirectory() : /\.(onnx|pmml)$/i.test(path);
}

function outcomeOf(suite: string, check: Check): Outcome {
  const { subject: name } = check;
  const isInMemory = FILE_FORMATS.some((format) => format === name);
  if ("refusal" in check) {
    // A format may lack a stage, but a file that was given must be seen to be right.
    return { suite, name, result: isInMemory ? "refused" : "failed", message: check.refusal };
  }
  const { verdict } = check;
  const reference =
    check.reference === RECORDED
      ? "the recorded answers"
      : check.reference === "pipeline"
        ? "pipeport's own evaluator"
        : check.reference;
  if (!verdict.agrees)
    return {
      suite,
      name,
      result: "failed",
      message: `differs from ${reference}. ${describeMismatch(verdict)}`,
    };
  const { rowsLeftOut } = verdict;
  const aside = rowsLeftOut > 0 ? ` (${rowsLeftOut} more cannot be held in a file)` : "";
  return {
    suite,
    name,
    result: "passed",
    message: `agrees with ${reference} on ${verdict.rows} rows${aside}`,
  };
}

function line({ name, result, message }: Outcome): string {
  const label = { passed: "ok     ", failed: "FAILED ", refused: "refused" }[result];
  return `  ${label} ${name}: ${message.replaceAll("\n", "\n          ")}`;
}
