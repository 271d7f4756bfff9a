import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { FILE_FORMATS } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import { isJsonObject, parseJson, readText } from "@pipeport/files";
import { parseConf } from "@pipeport/plan";
import { parseSchema } from "@pipeport/table";
import type { VerifyOptions } from "./forms.js";

/** The case folders at or below a path, in order. */
export function findCases(path: string): string[] {
  if (!existsSync(path) || !statSync(path).isDirectory()) return [];
  if (existsSync(join(path, "case.json"))) return [path];
  if (existsSync(join(path, "metadata"))) return [];
  return readdirSync(path)
    .sort()
    .flatMap((name) => findCases(join(path, name)));
}

/**
 * A case is a folder with `case.json`, a model, `schema.json`, `input.jsonl` and `expected.jsonl`.
 * Gives what `verify` takes for it.
 */
export function readCase(
  folder: string,
  options: Partial<VerifyOptions> = {},
): [string[], VerifyOptions] {
  const at = (name: string): string => join(folder, name);
  const about = parseJson(readText(at("case.json")), at("case.json"));
  if (!isJsonObject(about) || !Array.isArray(about.outputs)) {
    throw new InputError(`${at("case.json")} does not list its "outputs".`);
  }
  const flags = Array.isArray(about.flags) ? about.flags.map(String) : [];
  const saysAnsi = flags.includes("--ansi") || flags.includes("--no-ansi");
  const model = ["model.zip", "model.tar.gz"].map(at).find(existsSync) ?? at("model");
  const recorded = {
    ...options,
    ansi: saysAnsi ? flags.includes("--ansi") : options.ansi,
    timeZone: flags.includes("--time-zone")
      ? flags[flags.indexOf("--time-zone") + 1]
      : options.timeZone,
    conf: { ...options.conf, ...parseConf(flags.filter((_, at) => flags[at - 1] === "--conf")) },
    // A case lists each setting that was not the default.
    hasDefaults: true,
    filesMayReject: about.files_may_reject === true,
    probes: typeof about.probes === "number" ? about.probes : undefined,
    formats: FILE_FORMATS.filter(
      (format) => !Array.isArray(about.formats) || about.formats.includes(format),
    ),
    schema: about.without_schema
      ? undefined
      : parseSchema(readText(at("schema.json")), at("schema.json")),
    select: about.outputs.map(String),
    signature: typeof about.signature === "string" ? about.signature : undefined,
    input: at("input.jsonl"),
    expected: at("expected.jsonl"),
    tolerance:
      options.tolerance ?? (typeof about.tolerance === "number" ? about.tolerance : undefined),
  };
  return [[model], recorded];
}
