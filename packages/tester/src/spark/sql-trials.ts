/** Puts drawn expressions to Spark, and shrinks those on which pipeport differs. */
import { SQLTransformer } from "@pipeport/cli";
import type { Plan, Settings } from "@pipeport/plan";
import { describeType, schemaToJson, toSchema } from "@pipeport/table";
import { saveSparkStatement } from "../cases.js";
import { type Answer, answerIn, type JsonRow, type Oracle } from "../oracle.js";
import type { Result } from "../report.js";
import { isRefusal, type Trial, tryAllLegs } from "../trial.js";
import { COLUMNS, columnsIn, drawRows, schemaOf, ZONES } from "../values.js";
import { type Call, type Expressions, simpler, spelled } from "./expressions.js";

const SCHEMA = schemaOf(COLUMNS);
const ROWS = 20;
const EXPRESSIONS_FOR_A_TABLE = 100;
const MOST_DRAWS = 150;
/** JSON, in which the answers come, has no one form for such keys. */
const UNWRITTEN_KEYS = /map<(array|struct|binary|double|float|decimal|timestamp)/;

/** The optimizer's rules that drop an operand or move it. */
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
const [AS_WRITTEN, OPTIMIZED] = [RULES, []].map((excluded) => ({
  "spark.sql.optimizer.excludedRules": excluded
    .map((rule) => `org.apache.spark.sql.catalyst.optimizer.${rule}`)
    .join(),
  "spark.sql.subexpressionElimination.enabled": excluded.length === 0,
}));

/** Spark, with the table `t`. */
interface Session {
  readonly spark: Oracle;
  readonly rows: readonly JsonRow[];
  readonly settings: Settings;
  /** A folder to save in. */
  readonly model: string;
}

interface Tried extends Result {
  readonly call: Call;
  readonly type: string;
}

/** Undefined where pipeport refuses it. */
export function planOfExpression(expression: string): Plan | undefined {
  const stage = new SQLTransformer().setStatement(`SELECT ${expression} AS result FROM __THIS__`);
  try {
    return stage.compile({ schema: SCHEMA, select: ["result"], timeZone: "UTC", ansi: true }).plan;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

export async function* sqlTrials(
  spark: Oracle,
  expressions: Expressions,
  model: string,
  given: Settings,
): AsyncGenerator<Result> {
  const { random } = expressions;
  for (;;) {
    const rows = drawRows(random, COLUMNS, ROWS);
    const timeZone = random.chance(0.4) ? "UTC" : random.pick(ZONES);
    const settings = { "spark.sql.session.timeZone": timeZone };
    await spark.ask({ settings, schema: schemaToJson(SCHEMA), rows });
    const session = { spark, rows, settings: { ...given, timeZone }, model };
    for (let count = 0; count < EXPRESSIONS_FOR_A_TABLE; count++) {
      const result = await tried(drawn(expressions), session, expressions);
      if (!result) continue;
      const { difference, throwsAlone, refusals } = result.outcome;
      if (!difference && !throwsAlone && !refusals.native)
        expressions.learn(result.call, result.type);
      yield difference ? await shrunk(result, session, expressions) : result;
    }
  }
}

/** Most draws are first checked against pipeport's own types, which spares Spark the nonsense. */
function drawn(expressions: Expressions): Call {
  const name = expressions.name();
  for (let left = expressions.random.chance(0.8) ? MOST_DRAWS : 0; ; left--) {
    const call = expressions.call(name);
    const text = spelled(call);
    if (left === 0 || planOfExpression(text) || planOfExpression(`${text} IS NULL`)) return call;
  }
}

async function tried(
  call: Call,
  session: Session,
  expressions: Expressions,
): Promise<Tried | undefined> {
  const answer = await answerTo(call, session);
  if (!answer) return undefined;
  const type = describeType(toSchema(answer.schema)[0].type);
  // No table holds an interval, so it is added to a time.
  if (type.startsWith("interval")) {
    expressions.learn(call, "interval");
    const operands = [
      { type: "timestamp", text: "ts" },
      { type: "interval", text: spelled(call) },
    ];
    return tried({ name: "+", operands }, session, expressions);
  }
  if (type.includes("interval") || UNWRITTEN_KEYS.test(type)) return undefined;
  const trial = savedTrial(call, answer, session);
  const outcome = await tryAllLegs(trial);
  const hangsOnOptimizer = !!outcome.throwsAlone && (await agreesAsWritten(call, trial, session));
  return { call, type, trial, outcome, hangsOnOptimizer };
}

async function answerTo(call: Call, { spark }: Session): Promise<Answer | undefined> {
  return answerIn(await spark.ask({ query: `SELECT ${spelled(call)} AS result FROM t` }));
}

function savedTrial(call: Call, answer: Answer, { model, rows, settings }: Session): Trial {
  const about = spelled(call);
  saveSparkStatement(model, `SELECT *, ${about} AS result FROM __THIS__`, answer.version);
  const schema = columnsIn(about, SCHEMA);
  return { about, engine: "Spark", model, schema, rows, settings, answer };
}

async function agreesAsWritten(call: Call, trial: Trial, session: Session): Promise<boolean> {
  await session.spark.ask({ settings: AS_WRITTEN });
  const answer = await answerTo(call, session);
  await session.spark.ask({ settings: OPTIMIZED });
  return !!answer && !(await tryAllLegs({ ...trial, answer })).throwsAlone;
}

async function shrunk(result: Tried, session: Session, expressions: Expressions): Promise<Tried> {
  for (const call of simpler(result.call)) {
    const smaller = await tried(call, session, expressions);
    if (smaller?.outcome.difference) return shrunk(smaller, session, expressions);
  }
  return { ...result, trial: savedTrial(result.call, result.trial.answer, session) };
}
