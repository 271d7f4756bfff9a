import { quote } from "@pipeport/errors";
import { ops } from "@pipeport/plan";
import { foldName, types } from "@pipeport/table";
import { wholeBehind } from "./casts/merged.js";
import type { Dialect } from "./dialects/dialect.js";
import { describeUnknown, SQL_FUNCTIONS } from "./functions/index.js";
import { condition } from "./functions/logic.js";
import { type Names, operandOf } from "./lower-expression.js";
import type { Scope } from "./scope.js";
import { columnName } from "./syntax/column-name.js";
import { type Expression, partsOf, type Query } from "./syntax/syntax.js";
import { isInterval } from "./time/intervals.js";
import { isNullType } from "./types.js";
import { refusing, Unsupported } from "./unsupported.js";
import { contextIn, isTrue, nullOf, type Value } from "./value.js";

/** A column that the SELECT has made, with the part of the stage that made it. */
interface Made {
  readonly name: string;
  readonly value: Value;
  readonly part: Scope;
}

/** Applies a statement to the pipeline's columns. */
export function lowerStatement(statement: string, columns: Scope, dialect: Dialect): undefined {
  refusing(columns, "has in its statement", () => {
    const query = dialect.parse(statement);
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
  const causes = [...new Set(called)]
    .filter((name) => !Object.hasOwn(functions, name))
    .map((name) =>
      Object.hasOwn(SQL_FUNCTIONS, name)
        ? `${name}, which pipeport has only for Spark's SQL`
        : describeUnknown(name),
    );
  if (causes.length > 0) throw new Unsupported(causes.join("; and "));
}

/** From the innermost subquery out. */
function lowerQuery({ items, from, alias, where }: Query, columns: Scope, dialect: Dialect): void {
  if (from) lowerQuery(from, columns, dialect);
  const made: Made[] = [];
  const namesIn = (scope: Scope): Names => ({
    scope,
    alias,
    dialect,
    earlier: made,
    parameters: new Map(),
  });
  if (where) {
    const part = columns.part();
    const holds = isTrue(condition(operandOf(where, namesIn(part)), contextIn(part, dialect)));
    part.skip(ops.not(holds), "its WHERE does not hold");
  }
  const kept = new Set<string>();
  for (const item of items) {
    if (item.kind === "star") continue;
    const { expression, alias: given } = item;
    const part = columns.part();
    const context = contextIn(part, dialect);
    const failEarly = dialect.release.isBefore(4) ? undefined : context.fail;
    const value = operandOf(expression, namesIn(part))({ ...context, failEarly });
    const name = given ?? columnName(expression, dialect.release);
    // A column that is only passed on stays the column that it was, be it an input.
    const isPassedOn =
      expression.kind === "column" &&
      given === undefined &&
      columns.has(name) &&
      !made.some((each) => each.value === value);
    if (isPassedOn) kept.add(foldName(name));
    else made.push({ name, value: asColumn(value, name), part });
  }
  const stars = items.filter((item) => item.kind === "star");
  const isStarred = (name: string): boolean =>
    stars.some(({ except }) => !except.some((other) => foldName(other) === foldName(name)));
  const isReplaced = (name: string): boolean =>
    made.some((column) => foldName(column.name) === foldName(name));
  const twice = columns
    .names()
    .find((name) => isStarred(name) && made.some((column) => column.name === name));
  if (twice !== undefined && !dialect.replacesColumns)
    throw new Unsupported(`a second column named ${quote(twice)}`);
  columns.project(
    (name) => (kept.has(foldName(name)) || isStarred(name)) && !isReplaced(name),
    stars.length > 0,
  );
  for (const { name, value, part } of made) {
    if (wholeBehind(value)) {
      part.warn(
        `${quote(name)} rounds a whole number to a float. Spark's optimizer can leave that out where a ` +
          "later stage reads it as a double, so answers may differ beyond 16,777,216. Cast it to a double.",
      );
    }
    part.define({ [name]: value });
  }
}

function asColumn({ isLiteral: _, ...value }: Value, name: string): Value {
  if (isInterval(value.type))
    throw new Unsupported(`the column ${quote(name)} of intervals, which no table holds`);
  return isNullType(value.type) ? nullOf(types.double) : value;
}
