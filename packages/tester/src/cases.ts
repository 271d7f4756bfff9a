/** Models and cases on disk, as the engines and the fixtures have them. */
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { schemaToJson, toJson, toSchema } from "@pipeport/table";
import type { Trial } from "./trial.js";

/** Saves one SQLTransformer as that release of Spark would. */
export function saveSparkStatement(folder: string, statement: string, sparkVersion: string): void {
  const stage = {
    class: "org.apache.spark.ml.feature.SQLTransformer",
    timestamp: 0,
    sparkVersion,
    uid: "sql",
    paramMap: { statement },
    defaultParamMap: {},
  };
  mkdirSync(join(folder, "metadata"), { recursive: true });
  writeFileSync(join(folder, "metadata", "part-00000"), `${JSON.stringify(stage)}\n`);
}

export function saveFlinkStatement(folder: string, statement: string): void {
  const className = "org.apache.flink.ml.feature.sqltransformer.SQLTransformer";
  const stage = { className, paramMap: { statement }, timestamp: 0 };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "metadata"), JSON.stringify(stage));
}

/** A folder that `verify` takes, with only the row at fault if there is one. */
export function writeCase(folder: string, trial: Trial, row?: number): void {
  const { about, model, schema, rows, settings, answer, engine } = trial;
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  const lines = (all: readonly unknown[]): string =>
    (row === undefined ? all : [all[row]]).map((each) => `${toJson(each)}\n`).join("");
  const description = {
    producer: `${engine.toLowerCase()} ${answer.version}`,
    about,
    outputs: toSchema(answer.schema).map(({ name }) => name),
    flags: [
      ...(settings.timeZone ? ["--time-zone", settings.timeZone] : []),
      ...(settings.ansi === undefined ? [] : [settings.ansi ? "--ansi" : "--no-ansi"]),
      ...Object.entries(settings.conf ?? {}).flatMap((pair) => ["--conf", pair.join("=")]),
    ],
    files_may_reject: true,
  };
  const inputs = rows.map((each) =>
    Object.fromEntries(schema.map(({ name }) => [name, each[name]])),
  );
  cpSync(model, join(folder, "model"), { recursive: true });
  write("case.json", `${JSON.stringify(description, null, 2)}\n`);
  write("schema.json", `${JSON.stringify(schemaToJson(schema))}\n`);
  write("input.jsonl", lines(inputs));
  write("expected.jsonl", lines(answer.rows));
}
