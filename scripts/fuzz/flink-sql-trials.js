// Puts drawn expressions to Flink, many to a query, since it is slow to plan one.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PipelineModel } from "../../packages/cli/dist/index.js";
import { parseSchema } from "../../packages/table/dist/index.js";
import { drawExpression, FLINK_COLUMNS } from "./flink-expressions.js";
import { isRefusal, tryAllLegs } from "./trial.js";
import { COLUMNS } from "./values.js";

const USED = COLUMNS.filter(({ name }) => FLINK_COLUMNS.includes(name));
const SCHEMA = parseSchema(USED.map(({ name, type }) => `${name} ${type}`).join(", "));
const ROWS = 30;
const GROUP = 25;

/**
 * @param {import("./oracle.js").Engine} flink
 * @param {import("./random.js").Random} random
 * @param {string} model A folder to save in.
 * @param {readonly string[]} known Expressions to try before any is drawn.
 */
export async function* flinkSqlTrials(flink, random, model, known) {
  const columns = Object.fromEntries(USED.map(({ name, type }) => [name, type]));
  for (let texts = known; ; texts = random.list(GROUP, () => drawExpression(random))) {
    const rows = random.list(ROWS, () =>
      Object.fromEntries(USED.map(({ name, draw }) => [name, draw(random)])),
    );
    const saved = (/** @type {string} */ about) => {
      saveStatement(model, `SELECT *, ${about} AS result FROM __THIS__`);
      const schema = SCHEMA.filter(({ name }, at) => at === 0 || about.match(`\\b${name}\\b`));
      return { about, model, schema, rows, engine: "Flink" };
    };
    const check = texts.map((text) => `SELECT ${text} FROM t`);
    const areValid = await flink.ask({ columns, rows: [], check });
    /** @type {string[][]} */
    const groups = [[]];
    for (const text of texts.filter((_, at) => areValid[at])) {
      try {
        // One that can throw goes alone, as it would take the others' rows with it.
        const { schema } = saved(text);
        const { guards } = (await PipelineModel.load(model)).compile({
          schema,
          select: ["result"],
        }).plan;
        if (guards.some(({ isUnsupported }) => !isUnsupported)) groups.push([text]);
        else groups[0].push(text);
      } catch (error) {
        if (isRefusal(error)) yield { about: text, refusal: String(error) };
        else groups.push([text]);
      }
    }
    for (const group of groups) {
      for await (const { text, answer } of answersTo(group, flink, { columns, rows })) {
        const trial = { ...saved(text), answer };
        yield { about: text, trial, outcome: await tryAllLegs(trial) };
      }
    }
  }
}

/**
 * Leaves out an expression for which Flink can make no job.
 * @param {string[]} texts @param {import("./oracle.js").Engine} flink @param {object} table
 * @returns {AsyncGenerator<{ text: string, answer: any }>}
 */
async function* answersTo(texts, flink, table) {
  if (texts.length === 0) return;
  const items = texts.map((text, at) => `${text} AS r${at}`).join(", ");
  /** @type {{ error?: string, schema: { fields: object[] }, rows: Record<string, unknown>[] }} */
  const { error, schema, rows } = await flink.ask({
    ...table,
    query: `SELECT ${items}, _row FROM t`,
  });
  if (texts.length > 1 && (error || rows.some((row) => row.$status))) {
    yield* answersTo(texts.slice(0, texts.length >> 1), flink, table);
    yield* answersTo(texts.slice(texts.length >> 1), flink, table);
  } else if (!error) {
    for (const [at, text] of texts.entries()) {
      const fields = [{ ...schema.fields[at], name: "result" }];
      const own = rows.map((row) => (row.$status ? row : { result: row[`r${at}`] }));
      yield { text, answer: { version: "1.17.1", schema: { type: "struct", fields }, rows: own } };
    }
  }
}

/** @param {string} folder @param {string} statement */
function saveStatement(folder, statement) {
  const className = "org.apache.flink.ml.feature.sqltransformer.SQLTransformer";
  mkdirSync(folder, { recursive: true });
  const stage = { className, paramMap: { statement }, timestamp: 0 };
  writeFileSync(join(folder, "metadata"), JSON.stringify(stage));
}
