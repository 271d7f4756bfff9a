// Holds a saved pipeline against Spark's answers on all three legs, and writes it as a case.

import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PipelineModel } from "../../packages/cli/dist/index.js";
import { buildArtifact, describeMismatch, judge } from "../../packages/conformance/dist/index.js";
import { FILE_FORMATS } from "../../packages/engine-api/dist/index.js";
import { InputError, RefusalError } from "../../packages/errors/dist/index.js";
import { evaluate, planForFiles } from "../../packages/plan/dist/index.js";
import { fileSource, scorerOf } from "../../packages/runtime/dist/index.js";
import { parseTimestamp } from "../../packages/table/dist/dates.js";
import { parseExactJson, toJson } from "../../packages/table/dist/exact-json.js";
import { describeType, schemaToJson, Table, toSchema } from "../../packages/table/dist/index.js";

/**
 * @typedef {object} Trial
 * @property {string} about
 * @property {string} model The folder of the saved pipeline.
 * @property {import("../../packages/table/dist/index.js").Schema} schema
 * @property {Record<string, unknown>[]} rows
 * @property {string} [timeZone]
 * @property {string} [engine] The default is Spark.
 * @property {{ version: string, schema: { fields: unknown[] }, rows: Record<string, unknown>[] }} answer
 */

/**
 * @typedef {object} Outcome
 * @property {Record<string, string>} refusals By leg.
 * @property {number} rowsGivenUp The rows of which the evaluator says that it has no answer.
 * @property {{ leg: string, detail: string, row?: number, isOverThrowing?: boolean }} [difference]
 */

/** @param {Trial} trial */
async function planOf({ model, schema, timeZone }, /** @type {object} */ options) {
  return (await PipelineModel.load(model)).compile({ schema, timeZone, ...options }).plan;
}

/** @param {unknown} error */
export function isRefusal(error) {
  return error instanceof RefusalError || error instanceof InputError;
}

/** @param {Trial} trial @returns {Promise<Outcome>} */
export async function tryAllLegs(trial) {
  /** @type {Outcome} */
  const outcome = { refusals: {}, rowsGivenUp: 0 };
  const outputs = toSchema(trial.answer.schema);
  const columns = outputs.map(({ name }) => name);
  let leg = "native";
  try {
    const plan = await planOf(trial, { select: columns });
    const rows = Table.fromRows(trial.rows, trial.schema).conformedTo(plan.inputs);
    const scored = evaluate(plan, rows);
    const expected = scored.toRows();
    const answers = Table.fromRows(trial.answer.rows, plan.outputs).toRows();
    const at = outputs.findIndex(({ type }, index) => !isSameType(type, plan.outputs[index].type));
    if (at >= 0)
      return {
        ...outcome,
        difference: {
          leg,
          detail: `a ${describeType(plan.outputs[at].type)} for a ${describeType(outputs[at].type)}`,
        },
      };
    for (const [row, { $status, $reason }] of trial.answer.rows.entries()) {
      const ours = expected[row];
      if (scored.faults.get(row)?.isUnsupported) outcome.rowsGivenUp++;
      else if (
        ours.$status !== $status ||
        !(
          $status ||
          outputs.every(
            ({ name, type }) =>
              isSame(answers[row][name], ours[name]) ||
              ("key" in type && isSame(answers[row][name], withLastOfEachKey(ours[name]))),
          )
        )
      ) {
        const detail = `${trial.engine ?? "Spark"} gives ${toJson($status ? ($reason ?? $status) : answers[row])}, and pipeport ${toJson(ours)}, for ${toJson(rows.row(row))}`;
        const isOverThrowing = [ours.$status, $status].includes("invalid");
        return { ...outcome, difference: { leg, detail, row, isOverThrowing } };
      }
    }
    // A file that warns that it takes vectors as dense is held to that.
    const takesDense = planForFiles(plan).notes.some((note) => note.includes("sparse"));
    const asDense = takesDense && (await planOf(trial, { select: columns, inputVectors: "dense" }));
    for (const format of FILE_FORMATS) {
      leg = format;
      try {
        const scorer = await scorerOf(
          await fileSource(format, buildArtifact(plan, format).file, format),
          { select: columns },
        );
        const verdict = await judge(scorer, {
          rows,
          expected: asDense ? evaluate(asDense, rows).toRows() : expected,
          columns,
          plan: asDense || plan,
          isFile: true,
          filesMayReject: true,
        });
        if (verdict.mismatch && !isOnlyRounded(verdict.mismatch, plan.outputs[0].type))
          return {
            ...outcome,
            difference: {
              leg,
              detail: describeMismatch(verdict).replaceAll("\n", " "),
              row: verdict.mismatch.row - 1,
            },
          };
      } catch (error) {
        if (!(error instanceof RefusalError)) throw error;
        outcome.refusals[leg] = error.message;
      }
    }
  } catch (error) {
    if (leg === "native" && isRefusal(error)) outcome.refusals.native = String(error);
    else
      outcome.difference = {
        leg,
        detail:
          error instanceof Error ? String(error.stack).split("\n", 3).join("") : String(error),
      };
  }
  return outcome;
}

/** A file gives a timestamp as a double of seconds, which far from 1970 has no room for microseconds. */
function isOnlyRounded(/** @type {any} */ { expected, actual }, /** @type {any} */ type) {
  const [a = 0, b = Infinity] = [expected, actual].map((cell) => parseTimestamp(String(cell)));
  return type.kind === "timestamp" && Math.abs(a - b) <= 2 * Math.abs(a) * Number.EPSILON;
}

/** JavaScript puts the keys of an object that are whole numbers first, so a map's order is not compared. */
function inKeyOrder(/** @type {unknown} */ cell) {
  return typeof cell === "string" && /^\{.*"-?\d+":/s.test(cell)
    ? toJson(parseExactJson(cell) ?? cell)
    : toJson(cell);
}

/** A map from JSON can hold a key twice, and the object in which Spark's answer comes cannot. */
function withLastOfEachKey(/** @type {any} */ map) {
  return map === null ? null : toJson(parseExactJson(map));
}

/** A column of nothing but NULL is given as doubles, and Spark's vectors have no size. */
function isSameType(/** @type {any} */ spark, /** @type {any} */ ours) {
  return spark.kind === "vector"
    ? ours.kind === "vector"
    : describeType(spark) === "void" || describeType(spark) === describeType(ours);
}

/** Exactly, but for the last digits of a number that is not whole. @returns {boolean} */
function isSame(/** @type {any} */ a, /** @type {any} */ b) {
  if (typeof a === "number" && typeof b === "number") {
    const areWhole = Number.isSafeInteger(a) && Number.isSafeInteger(b);
    return (
      a === b ||
      Object.is(a, b) ||
      (!areWhole && Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a)) && Number.isFinite(a))
    );
  }
  const [x, y] = [a, b].map((cell) =>
    cell?.indices
      ? Array.from({ length: cell.size }, (_, slot) => cell.values[cell.indices.indexOf(slot)] ?? 0)
      : cell,
  );
  if (!Array.isArray(x) || !Array.isArray(y)) return inKeyOrder(x) === inKeyOrder(y);
  return x.length === y.length && x.every((item, at) => isSame(item, y[at]));
}

/** Saves one SQLTransformer as that release of Spark would. @param {string} folder @param {string} statement @param {string} sparkVersion */
export function saveStatement(folder, statement, sparkVersion) {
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

/** In the form of the corpus, with only the row at fault if there is one. @param {string} folder @param {Trial} trial @param {number} [row] */
export function writeCase(
  folder,
  { about, model, schema, rows, timeZone, answer, engine = "Spark" },
  row,
) {
  const lines = (/** @type {unknown[]} */ all) =>
    (row === undefined ? all : [all[row]]).map((each) => `${toJson(each)}\n`).join("");
  const outputs = toSchema(answer.schema).map(({ name }) => name);
  const description = {
    producer: `${engine.toLowerCase()} ${answer.version}`,
    about,
    outputs,
    flags: timeZone ? ["--time-zone", timeZone] : [],
    files_may_reject: true,
  };
  cpSync(model, join(folder, "model"), { recursive: true });
  writeFileSync(join(folder, "case.json"), `${JSON.stringify(description, null, 2)}\n`);
  writeFileSync(join(folder, "schema.json"), `${JSON.stringify(schemaToJson(schema))}\n`);
  writeFileSync(
    join(folder, "input.jsonl"),
    lines(rows.map((each) => Object.fromEntries(schema.map(({ name }) => [name, each[name]])))),
  );
  writeFileSync(join(folder, "expected.jsonl"), lines(answer.rows));
}
