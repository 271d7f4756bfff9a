import type { Flag } from "../dialects/flags.js";
import { Unsupported } from "../unsupported.js";
import { ExpressionParser } from "./parse-expression.js";
import type { Query, SelectItem } from "./syntax.js";
import { Cursor } from "./tokens.js";

const JOIN = "a join";
/** The words that start what is not row by row, with what each is called. */
const BEYOND_ROWS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    ["JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS", "NATURAL", "SEMI", "ANTI", ","].map(
      (word) => [word, JOIN],
    ),
  ),
  ...Object.fromEntries(
    ["GROUP", "ORDER", "SORT", "CLUSTER", "DISTRIBUTE"].map((word) => [word, `${word} BY`]),
  ),
  ...Object.fromEntries(
    [
      "HAVING",
      "LIMIT",
      "OFFSET",
      "UNION",
      "INTERSECT",
      "EXCEPT",
      "MINUS",
      "WINDOW",
      "QUALIFY",
      "LATERAL",
      "PIVOT",
      "UNPIVOT",
      "TABLESAMPLE",
    ].map((word) => [word, word]),
  ),
};

/** Reads a SELECT over `__THIS__`, through any number of subqueries. */
export function parseQuery(statement: string, flags: ReadonlySet<Flag>): Query {
  const [variable] = (flags.has("substitutesVariables") && /\$\{\S+?\}/.exec(statement)) || [];
  if (variable)
    throw new Unsupported(`${variable}, for which Spark puts in a setting of its session`);
  const cursor = new Cursor(statement, flags);
  const query = new QueryParser(cursor, new ExpressionParser(cursor)).query();
  while (cursor.take(";"));
  if (cursor.peek().kind !== "end") throw cursor.surprise("the end");
  return query;
}

class QueryParser {
  /** The queries that WITH has named, by their names in upper case. */
  readonly #named = new Map<string, Query>();

  constructor(
    private readonly cursor: Cursor,
    private readonly expressions: ExpressionParser,
  ) {}

  query(): Query {
    const { cursor } = this;
    if (cursor.take("WITH")) cursor.list(() => this.#definition());
    cursor.expect("SELECT");
    if (cursor.sees("DISTINCT")) throw new Unsupported("DISTINCT, which is not row by row");
    cursor.take("ALL");
    const items = cursor.list(() => this.#item());
    cursor.expect("FROM");
    const { from, name } = this.#source();
    this.#refuseBeyondRows();
    const alias = this.#alias("WHERE") ?? name;
    this.#refuseBeyondRows();
    const where = cursor.take("WHERE") ? this.expressions.expression() : undefined;
    this.#refuseBeyondRows();
    return { items, from, alias, where };
  }

  #definition(): void {
    const name = this.cursor.name();
    this.cursor.take("AS");
    this.#named.set(name.toUpperCase(), this.#inParentheses());
  }

  #inParentheses(): Query {
    this.cursor.expect("(");
    const query = this.expressions.nested(() => this.query());
    this.cursor.expect(")");
    return query;
  }

  #source(): { from?: Query; name: string } {
    if (this.cursor.sees("(")) return { from: this.#inParentheses(), name: "" };
    const name = this.cursor.name();
    const from = this.#named.get(name.toUpperCase());
    if (!from && name !== "__THIS__")
      throw new Unsupported(`the table ${name}, and only __THIS__ is at hand`);
    return { from, name };
  }

  #refuseBeyondRows(): void {
    const word = Object.keys(BEYOND_ROWS).find((candidate) => this.cursor.sees(candidate));
    if (word) throw new Unsupported(`${BEYOND_ROWS[word]}, which is not row by row`);
  }

  #alias(ending: string): string | undefined {
    const { cursor } = this;
    const isBare = ["word", "name"].includes(cursor.peek().kind) && !cursor.sees(ending);
    return cursor.take("AS") || isBare ? cursor.name() : undefined;
  }

  #item(): SelectItem {
    const { cursor } = this;
    const isQualified = cursor.peek(1).text === "." && cursor.peek(2).text === "*";
    if (isQualified && cursor.name()) cursor.expect(".");
    if (cursor.take("*")) {
      if (!cursor.take("EXCEPT", "(")) return { kind: "star", except: [] };
      const except = cursor.list(() => this.expressions.path().at(-1) ?? "");
      cursor.expect(")");
      return { kind: "star", except };
    }
    return { kind: "value", expression: this.expressions.expression(), alias: this.#alias("FROM") };
  }
}
