/** Takes a statement through its four steps: it is parsed, resolved, rewritten and lowered. */

import { quote } from "@pipeport/errors";
import { ops } from "@pipeport/plan";
import { type DataType, foldName, types } from "@pipeport/table";
import { cast } from "./casts/cast.js";
import { type Context, contextIn, quietly } from "./context.js";
import type { Dialect } from "./dialects/dialect.js";
import type { Typing } from "./functions/function.js";
import { describeUnknown } from "./functions/index.js";
import { lower } from "./lower.js";
import { type Item, type Names, resolve } from "./resolve.js";
import { type Keyword, rewriterOf } from "./rules/index.js";
import { whereRounded } from "./rules/merged-steps.js";
import type { Scope } from "./scope.js";
import { columnName } from "./syntax/column-name.js";
import { parseQuery } from "./syntax/parse-query.js";
import { type Expression, partsOf, type Query, type SelectItem } from "./syntax/syntax.js";
import { isInterval } from "./time/intervals.js";
import type { MadeColumn, Typed } from "./tree.js";
import { isNullType } from "./types.js";
import { refusing, Unsupported } from "./unsupported.js";
import { isTrue, known, nullOf, type Value } from "./value.js";

/** Applies a statement to the pipeline's columns. */
export function lowerStatement(statement: string, columns: Scope, dialect: Dialect): undefined {
  refusing(columns, "has in its statement", () => {
    const query = parseQuery(statement, dialect.flags);
    checkFunctions(query, dialect);
    lowerQuery(query, columns, dialect);
  });
}

/** Names every function that is lacking, so that none comes to light only once another is gone. */
function checkFunctions(query: Query, { functions }: Dialect): void {
  const expressionsOf = ({ items, from, where }: Query): Expression[] => [
    ...(from ? expressionsOf(from) : []),
    ...items.flatMap((item) => (item.kind === "value" ? item.expression : [])),
    ...(where ? [where] : []),
  ];
  const called = expressionsOf(query)
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === "call" ? part.name : []));
  const lacking = [...new Set(called)].filter((name) => !Object.hasOwn(functions, name));
  if (lacking.length > 0) throw new Unsupported(lacking.map(describeUnknown).join("; and "));
}

/** From the innermost subquery out. */
function lowerQuery({ items, from, alias, where }: Query, columns: Scope, dialect: Dialect): void {
  if (from) lowerQuery(from, columns, dialect);
  if (where) {
    const scope = columns.part();
    const clause = clauseOf(dialect, "WHERE");
    const { column } = clause(where, { scope, alias, earlier: [] }, types.boolean);
    scope.skip(ops.not(isTrue(column)), "its WHERE does not hold");
  }
  const [made, kept] = [[] as Item[], new Set<string>()];
  const clause = clauseOf(dialect, "SELECT");
  for (const item of items) {
    if (item.kind === "star") continue;
    const part = columns.part();
    const { column, typed } = clause(item.expression, { scope: part, alias, earlier: made });
    const name = item.alias ?? columnName(item.expression, dialect.flags);
    // A column that is only passed on stays the column that it was, be it an input.
    const isPassedOn =
      typed.kind === "column" &&
      item.alias === undefined &&
      columns.has(name) &&
      !made.some((each) => each.column === column);
    if (isPassedOn) kept.add(foldName(name));
    else made.push({ name, column: asColumn(column, name), part });
  }
  project(items, made, kept, columns, dialect);
  for (const { name, column, part } of made) part.define({ [name]: column });
}

type Made = { readonly typed: Typed; readonly column: MadeColumn };
type Clause = (expression: Expression, names: Names, wanted?: DataType) => Made;

/** Lowers the expressions of one clause in turn. A rule may remember the earlier ones. */
function clauseOf(dialect: Dialect, keyword: Keyword): Clause {
  const rewrite = rewriterOf(dialect.flags, keyword);
  return (expression, names, wanted) => {
    const context = contextIn(names.scope, dialect);
    const typing = { ...dialect, constantOf: constantsIn(context) };
    const typed = resolve(expression, names, typing, wanted);
    // Only a column keeps what Spark ML's metadata says of it.
    if (typed.kind === "column") return { typed, column: typed.column };
    const [tree, values] = [rewrite(typed, typing), new Map<Typed, Value>()];
    const value = lower(tree, context, values);
    const unsureAsDouble = whereRounded(tree, dialect, (node) =>
      lower(node, quietly(context), values),
    );
    const definition = { expression: typed, value: value.value };
    return { typed, column: { ...value, unsureAsDouble, definition } };
  };
}

/** A type can hang on an operand's value, as that of `round` does, and so can a rule. */
function constantsIn(context: Context): Typing["constantOf"] {
  const [quiet, values] = [quietly(context), new Map<Typed, Value>()];
  return (operand, type = operand.type) =>
    operand.isFixed ? known(cast(lower(operand, quiet, values), type, quiet)) : undefined;
}

/** Removes the columns that the SELECT neither lists nor covers with a star. */
function project(
  items: readonly SelectItem[],
  made: readonly Item[],
  kept: ReadonlySet<string>,
  columns: Scope,
  { flags }: Dialect,
): void {
  const stars = items.filter((item) => item.kind === "star");
  const isStarred = (name: string): boolean =>
    stars.some(({ except }) => !except.some((other) => foldName(other) === foldName(name)));
  const names = new Set(made.map(({ name }) => name));
  const replaced = new Set([...names].map(foldName));
  const twice = flags.has("replacesColumns")
    ? undefined
    : columns.names().find((name) => isStarred(name) && names.has(name));
  if (twice !== undefined) throw new Unsupported(`a second column named ${quote(twice)}`);
  columns.project(
    (name) => (kept.has(foldName(name)) || isStarred(name)) && !replaced.has(foldName(name)),
    stars.length > 0,
  );
}

function asColumn(column: MadeColumn, name: string): MadeColumn {
  if (isInterval(column.type))
    throw new Unsupported(`the column ${quote(name)} of intervals, which no table holds`);
  return isNullType(column.type) ? nullOf(types.double) : column;
}
