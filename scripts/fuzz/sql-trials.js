// Puts drawn expressions to Spark, and shrinks those on which pipeport differs.
import { SQLTransformer } from "../../packages/cli/dist/index.js";
import {
  describeType,
  parseSchema,
  schemaToJson,
  toSchema,
} from "../../packages/table/dist/index.js";
import { Expressions, NAMES, simpler, spelled } from "./expressions.js";
import { isRefusal, saveStatement, tryAllLegs } from "./trial.js";
import { COLUMNS, ZONES } from "./values.js";

const SCHEMA = parseSchema(COLUMNS.map(({ name, type }) => `${name} ${type}`).join(", "));
const ROWS = 20;
const EXPRESSIONS_FOR_A_TABLE = 100;
const MOST_DRAWS = 150;

/**
 * Spark's optimizer can drop an operand that would throw, or compute it early. Where only one side
 * throws, Spark is asked again without those rules, and such expressions are counted apart.
 */
const RULES = [
  "SimplifyConditionals",
  "NullPropagation",
  "NullDownPropagation",
  "BooleanSimplification",
  "SimplifyBinaryComparison",
  "PushFoldableIntoBranches",
  "ReorderAssociativeOperator",
  "SimplifyExtractValueOps",
  "UnwrapCastInBinaryComparison",
];
const settingsFor = (/** @type {string[]} */ excluded) => ({
  "spark.sql.optimizer.excludedRules": excluded
    .map((rule) => `org.apache.spark.sql.catalyst.optimizer.${rule}`)
    .join(),
  "spark.sql.subexpressionElimination.enabled": excluded.length === 0,
});
const [AS_WRITTEN, OPTIMIZED] = [settingsFor(RULES), settingsFor([])];

/** Undefined where pipeport refuses it. @param {string} expression */
export function planOfExpression(expression) {
  try {
    const stage = new SQLTransformer().setStatement(`SELECT ${expression} AS result FROM __THIS__`);
    return stage.compile({ schema: SCHEMA, select: ["result"] }).plan;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/**
 * @param {import("./oracle.js").Engine} spark
 * @param {import("./random.js").Random} random
 * @param {string} model A folder to save in.
 * @param {readonly string[]} [names] The functions to draw from.
 */
export async function* sqlTrials(spark, random, model, names = NAMES) {
  const expressions = new Expressions(random);
  for (;;) {
    const rows = random.list(ROWS, () =>
      Object.fromEntries(COLUMNS.map(({ name, draw }) => [name, draw(random)])),
    );
    const timeZone = random.chance(0.4) ? "UTC" : random.pick(ZONES);
    const { version } = await spark.ask({
      settings: { "spark.sql.session.timeZone": timeZone },
      schema: schemaToJson(SCHEMA),
      rows,
    });

    /** @param {import("./expressions.js").Call} call */
    const saved = (call) => {
      const about = spelled(call);
      saveStatement(model, `SELECT *, ${about} AS result FROM __THIS__`, version);
      const schema = SCHEMA.filter(
        ({ name }, at) => at === 0 || new RegExp(`\\b${name}\\b`).test(about),
      );
      return {
        about,
        model,
        schema,
        rows,
        timeZone,
        answer: { version, schema: { fields: [] }, rows: [] },
      };
    };
    /** @param {import("./expressions.js").Call} call @returns {Promise<any>} */
    const tried = async (call) => {
      const answer = await spark.ask({ query: `SELECT ${spelled(call)} AS result FROM t` });
      if (answer.error) return undefined;
      const type = describeType(toSchema(answer.schema)[0].type);
      // No table holds an interval, so it is added to a time.
      if (type.includes("interval")) {
        if (!type.startsWith("interval")) return undefined;
        expressions.learn(call, "interval");
        const operands = [
          { type: "timestamp", text: "ts" },
          { type: "interval", text: spelled(call) },
        ];
        return tried({ name: "+", operands });
      }
      // JSON, in which the answers come, has no one form for such keys.
      if (/map<(array|struct|binary|double|float|decimal|timestamp)/.test(type)) return undefined;
      const trial = { ...saved(call), answer };
      const outcome = await tryAllLegs(trial);
      if (outcome.difference?.isOverThrowing) {
        await spark.ask({ settings: AS_WRITTEN });
        const plain = await spark.ask({ query: `SELECT ${spelled(call)} AS result FROM t` });
        await spark.ask({ settings: OPTIMIZED });
        const again = plain.error ? outcome : await tryAllLegs({ ...trial, answer: plain });
        if (!again.difference)
          return {
            name: call.name,
            call,
            type,
            trial,
            outcome: { ...again, hangsOnOptimizer: true },
          };
      }
      return { name: call.name, call, type, trial, outcome };
    };
    /** Most draws are first checked against pipeport's own types, which spares Spark the nonsense. */
    const drawn = () => {
      const name = expressions.name(names);
      for (let left = random.chance(0.8) ? MOST_DRAWS : 0; ; left--) {
        const call = expressions.call(name);
        if (
          left === 0 ||
          planOfExpression(spelled(call)) ||
          planOfExpression(`${spelled(call)} IS NULL`)
        )
          return call;
      }
    };

    for (let count = 0; count < EXPRESSIONS_FOR_A_TABLE; count++) {
      let call = drawn();
      let result = await tried(call);
      if (!result) continue;
      call = result.call;
      const { difference, refusals, hangsOnOptimizer } = result.outcome;
      const isPlain = !difference && !refusals.native && !hangsOnOptimizer;
      if (isPlain) expressions.learn(call, result.type);
      for (let left = result.outcome.difference ? simpler(call) : []; left.length > 0; ) {
        const [next, ...others] = left;
        const smaller = await tried(next);
        if (smaller?.outcome.difference) [call, result, left] = [next, smaller, simpler(next)];
        else left = others;
      }
      saved(call);
      yield result;
    }
  }
}
