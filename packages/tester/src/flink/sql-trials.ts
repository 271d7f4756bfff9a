/** Puts drawn expressions to Flink, many to a query, since it is slow to plan one. */
import { saveFlinkStatement } from "../cases.js";
import { type Answer, answerIn, type JsonRow, type Oracle } from "../oracle.js";
import type { Random } from "../random.js";
import type { Result } from "../report.js";
import { isRefusal, planOf, type Trial, tryAllLegs } from "../trial.js";
import { COLUMNS, columnsIn, drawRows, schemaOf } from "../values.js";
import { drawExpression, FLINK_COLUMNS, KNOWN } from "./expressions.js";

const USED = COLUMNS.filter(({ name }) => FLINK_COLUMNS.includes(name));
const SCHEMA = schemaOf(USED);
const TYPES = Object.fromEntries(USED.map(({ name, type }) => [name, type]));
const ROWS = 30;
const GROUP = 25;
const UNASKED: Answer = {
  version: "",
  schema: { type: "struct", fields: [{ name: "result", type: "double" }] },
  rows: [],
};

/** `model` is a folder to save in. */
export async function* flinkSqlTrials(
  flink: Oracle,
  random: Random,
  model: string,
): AsyncGenerator<Result> {
  for (let texts = KNOWN; ; texts = random.list(GROUP, () => drawExpression(random))) {
    const rows = drawRows(random, USED, ROWS);
    const saved = (about: string, answer: Answer): Trial => {
      saveFlinkStatement(model, `SELECT *, ${about} AS result FROM __THIS__`);
      const schema = columnsIn(about, SCHEMA);
      return { about, engine: "Flink", model, schema, rows, settings: {}, answer };
    };
    const check = texts.map((text) => `SELECT ${text} FROM t`);
    const { valid = [] } = await flink.ask({ columns: TYPES, rows: [], check });
    const groups: string[][] = [[]];
    for (const text of texts.filter((_, at) => valid[at])) {
      const trial = saved(text, UNASKED);
      try {
        // One that can throw goes alone, as it would take the others' rows with it.
        const { guards } = await planOf(trial);
        if (guards.some(({ isUnsupported }) => !isUnsupported)) groups.push([text]);
        else groups[0].push(text);
      } catch (error) {
        if (!isRefusal(error)) groups.push([text]);
        else yield { trial, outcome: { refusals: { native: String(error) }, unsupportedRows: 0 } };
      }
    }
    for (const group of groups) {
      for await (const [text, answer] of answersTo(group, flink, rows)) {
        const trial = saved(text, answer);
        yield { trial, outcome: await tryAllLegs(trial) };
      }
    }
  }
}

/** Leaves out an expression for which Flink can make no job. */
async function* answersTo(
  texts: readonly string[],
  flink: Oracle,
  rows: readonly JsonRow[],
): AsyncGenerator<[string, Answer]> {
  if (texts.length === 0) return;
  const query = `SELECT ${texts.map((text, at) => `${text} AS r${at}`).join(", ")}, _row FROM t`;
  const answer = answerIn(await flink.ask({ columns: TYPES, rows, query }));
  if (texts.length > 1 && (!answer || answer.rows.some((row) => row.$status))) {
    yield* answersTo(texts.slice(0, texts.length >> 1), flink, rows);
    yield* answersTo(texts.slice(texts.length >> 1), flink, rows);
  } else if (answer) {
    for (const [at, text] of texts.entries()) {
      const fields = [{ ...answer.schema.fields[at], name: "result" }];
      const own = answer.rows.map((row) => (row.$status ? row : { result: row[`r${at}`] }));
      yield [text, { ...answer, schema: { type: "struct", fields }, rows: own }];
    }
  }
}
