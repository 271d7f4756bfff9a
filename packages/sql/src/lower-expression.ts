import { checkLimit, quote } from "@pipeport/errors";
import { type DataType, foldName, types } from "@pipeport/table";
import type { Dialect } from "./dialects/dialect.js";
import type { Operand } from "./functions/function.js";
import { memberOf } from "./functions/members.js";
import type { Scope } from "./scope.js";
import type { Expression } from "./syntax/syntax.js";
import { isTime } from "./types.js";
import { Unsupported } from "./unsupported.js";
import { type Context, constantOf, type Value, valued } from "./value.js";

/** What an expression can name. */
export interface Names {
  readonly scope: Scope;
  readonly alias: string;
  /** An item can use the items before it, where no input has the name. */
  readonly earlier: readonly {
    readonly name: string;
    readonly value: Value;
    readonly part: Scope;
  }[];
  /** Those of the lambdas around it, by their folded names. */
  readonly parameters: ReadonlyMap<string, Value>;
  readonly dialect: Dialect;
}

export function operandOf(expression: Expression, names: Names, depth = 0): Operand {
  checkLimit("sqlChain", depth, "A SQL statement");
  const inner = (operand: Expression, own = names): Operand => operandOf(operand, own, depth + 1);
  switch (expression.kind) {
    case "literal": {
      const value = { ...constantOf(expression.type, expression.value), isLiteral: true };
      return Object.assign(() => value, { literal: value });
    }
    case "column": {
      const { path } = expression;
      return Object.assign(
        (context: Context, hint?: DataType) => valueAt(path, names, context, hint),
        { column: path.at(-1) },
      );
    }
    case "cast": {
      const { type, tries } = expression;
      const operand = inner(expression.operand);
      const build = (context: Context): Value => {
        const given = operand(context, isTime(type) ? type : undefined);
        const { value, missing } = names.dialect.cast(given, type, context, tries);
        return valued(type, value, missing);
      };
      return Object.assign(build, { literal: { type } });
    }
    case "lambda": {
      const body = (values: readonly Value[], context: Context): Value => {
        const own = expression.parameters.map((name, at): [string, Value] => [
          foldName(name),
          values[at],
        ]);
        return inner(expression.body, {
          ...names,
          parameters: new Map([...names.parameters, ...own]),
        })(context);
      };
      const misplaced = ({ name }: Context): never => {
        throw new Unsupported(`a lambda where ${name} takes none`);
      };
      return Object.assign(misplaced, { lambda: { arity: expression.parameters.length, body } });
    }
    case "call": {
      const { name } = expression;
      const { least, most, build } = names.dialect.functions[name];
      const operands = expression.operands.map((operand) => inner(operand));
      if (operands.length < least || operands.length > most)
        throw new Unsupported(`${name} with ${operands.length} operands`);
      // Only a column keeps what Spark ML's metadata says of it.
      return (context) => {
        const { type, value, missing } = build(operands, { ...context, name });
        return valued(type, value, missing);
      };
    }
  }
}

function valueAt(given: readonly string[], names: Names, context: Context, hint?: DataType): Value {
  const { scope, alias, earlier, parameters } = names;
  const path = given.length > 1 && foldName(given[0]) === foldName(alias) ? given.slice(1) : given;
  const isNamed = (name: string): boolean => foldName(name) === foldName(path[0]);
  const lateral =
    parameters.has(foldName(path[0])) || scope.names().some(isNamed)
      ? undefined
      : earlier.find(({ name }) => isNamed(name));
  if (lateral && !scope.knowsAll()) {
    throw new Unsupported(
      `${quote(path[0])}, which is an earlier item unless an input has that name, and only a schema can say`,
    );
  }
  if (lateral) scope.adopt(lateral.part);
  const local = parameters.get(foldName(path[0])) ?? lateral?.value;
  const steps = local ? 1 : scope.stepsToColumn(path);
  const start = local ?? columnAt(path.slice(0, steps).join("."), scope, hint);
  return path
    .slice(steps)
    .reduce(
      (holder, field) =>
        memberOf(holder, constantOf(types.string, field), { ...context, name: "[]" }),
      start,
    );
}

function columnAt(name: string, scope: Scope, hint?: DataType): Value {
  const isGuessed = scope.isGuessed(name);
  const guess =
    hint && ["string", "date", "timestamp", "boolean", "array"].includes(hint.kind)
      ? hint
      : types.double;
  const column = scope.get(name, { description: "a column", accepts: () => true, guess });
  if (isGuessed && column.type.kind === "double" && guess !== types.double)
    scope.correctGuess(name, guess);
  return column;
}
