/** Binds an expression's names, finds its types, and makes each implied cast a call. */

import { checkLimit, quote } from "@pipeport/errors";
import { type DataType, foldName, types } from "@pipeport/table";
import { casting } from "./casts/cast.js";
import type { Dialect } from "./dialects/dialect.js";
import { type Builtin, type Typing, takenAt } from "./functions/function.js";
import { SUBSCRIPT } from "./functions/members.js";
import type { Scope } from "./scope.js";
import { sqlTypeName } from "./syntax/column-name.js";
import type { Call, Expression } from "./syntax/syntax.js";
import {
  IMPLIED_CAST,
  type MadeColumn,
  type Operands,
  type Typed,
  typedCall,
  typedNode,
} from "./tree.js";
import { isSameType, isTime } from "./types.js";
import { located, Unsupported } from "./unsupported.js";
import { columnValue } from "./value.js";

/** An item of a SELECT, with the part of the stage that made it. */
export interface Item {
  readonly name: string;
  readonly column: MadeColumn;
  readonly part: Scope;
}

/** What an expression can name. */
export interface Names {
  readonly scope: Scope;
  /** The name by which columns may be qualified. */
  readonly alias: string;
  /** An item can use the items before it, where no input has the name. */
  readonly earlier: readonly Item[];
}

/** The types that a use can show an input with no schema to have. Any other is taken for a double. */
const GUESSED = ["string", "date", "timestamp", "boolean", "array"];

interface Place {
  readonly depth: number;
  /** That of the nearest expression around it that was written out. */
  readonly text: string;
  /** Those of the lambdas around it, by their folded names. */
  readonly parameters: ReadonlyMap<string, Typed>;
}

export function resolve(
  root: Expression,
  names: Names,
  typing: Dialect & Typing,
  wanted?: DataType,
): Typed {
  const place = { depth: 0, text: "", parameters: new Map() };
  const typed = new Resolver(names, typing).resolve(root, place, wanted);
  return wanted ? coerced(typed, wanted) : typed;
}

class Resolver {
  readonly #resolved = new Map<Expression, Typed>();

  constructor(
    private readonly names: Names,
    private readonly dialect: Dialect & Typing,
  ) {}

  /** `hint` types an input with no schema. */
  resolve(expression: Expression, outer: Place, hint?: DataType): Typed {
    checkLimit("sqlChain", outer.depth, "A SQL statement");
    const place = { ...outer, depth: outer.depth + 1, text: expression.text ?? outer.text };
    try {
      const typed = this.#resolved.get(expression) ?? this.#afresh(expression, place, hint);
      this.#resolved.set(expression, typed);
      return typed;
    } catch (error) {
      throw located(error, place.text);
    }
  }

  #afresh(expression: Expression, place: Place, hint?: DataType): Typed {
    switch (expression.kind) {
      case "literal": {
        const { value } = expression;
        const type = this.dialect.typeOfLiteral(expression);
        return typedNode({ kind: "literal", value }, type, place.text);
      }
      case "column":
        return this.#path(expression.path, place, hint);
      case "cast": {
        const { type } = expression;
        const operand = this.resolve(expression.operand, place, isTime(type) ? type : undefined);
        return typedCall("cast", this.dialect.cast(operand.type, expression), place.text, [
          operand,
        ]);
      }
      case "lambda":
        throw new Unsupported("a lambda where none is taken");
      case "call":
        return this.#call(expression, place);
    }
  }

  #call({ name, operands: given }: Call, place: Place): Typed {
    const fn = this.dialect.functions[name];
    if (given.length < fn.minArgs || given.length > fn.maxArgs)
      throw new Unsupported(`${name} with ${given.length} operands`);
    if ("expand" in fn) return this.resolve(fn.expand(given), place);
    const operands: Typed[] = [];
    const hintAt = fn.hints?.(given.map((each) => ("type" in each ? each.type : undefined)));
    for (const [at, operand] of given.entries()) {
      const takes = fn.parameters?.(operands);
      const given = hintAt?.(operands) ?? takenAt(fn.takes, at);
      operands.push(
        takes ? this.#lambda(operand, takes, place) : this.resolve(operand, place, given),
      );
    }
    return this.#applied(name, fn, operands, place.text);
  }

  #applied(name: string, fn: Builtin, given: Operands, text: string): Typed {
    const overload = fn.overload(given, this.dialect);
    const { takes, triesCasts } = overload;
    const operands = given.map((each, at) => coerced(each, takes?.[at] ?? each.type, triesCasts));
    return typedCall(name, overload, text, operands);
  }

  /** Any other expression stands for a lambda that reads no parameter. */
  #lambda(given: Expression, takes: readonly DataType[], place: Place): Typed {
    const { parameters: names, body } =
      given.kind === "lambda" ? given : { parameters: [], body: given };
    if (names.length > takes.length) throw new Unsupported("a lambda with too many parameters");
    const parameters = names.map((name, at) => typedNode({ kind: "parameter" }, takes[at], name));
    const own = parameters.map((parameter) => [foldName(parameter.text), parameter] as const);
    const typed = this.resolve(body, {
      ...place,
      parameters: new Map([...place.parameters, ...own]),
    });
    return typedNode({ kind: "lambda", parameters }, typed.type, typed.text, [typed]);
  }

  #path(given: readonly string[], { text, parameters }: Place, hint?: DataType): Typed {
    const { scope, alias } = this.names;
    const isQualified = given.length > 1 && foldName(given[0]) === foldName(alias);
    const path = isQualified ? given.slice(1) : given;
    const local = parameters.get(foldName(path[0])) ?? this.#earlierItem(path[0]);
    const steps = local ? 1 : scope.stepsToColumn(path);
    return path.slice(steps).reduce(
      (holder, value) => {
        const field = typedNode({ kind: "literal", value }, types.string, value);
        return this.#applied("[]", SUBSCRIPT, [holder, field], text);
      },
      local ?? this.#column(path.slice(0, steps).join("."), hint),
    );
  }

  #earlierItem(name: string): Typed | undefined {
    const { scope, earlier } = this.names;
    const isNamed = (other: string): boolean => foldName(other) === foldName(name);
    const item = earlier.find((each) => isNamed(each.name));
    if (!item || scope.names().some(isNamed)) return undefined;
    if (!scope.knowsAll()) {
      const doubt =
        "which is an earlier item unless an input has that name, and only a schema can say";
      throw new Unsupported(`${quote(name)}, ${doubt}`);
    }
    scope.adopt(item.part);
    return columnNode(name, item.column);
  }

  #column(name: string, hint?: DataType): Typed {
    const { scope } = this.names;
    const isGuessed = scope.isGuessed(name);
    const guess = hint && GUESSED.includes(hint.kind) ? plainType(hint) : types.double;
    const column = scope.get(name, { description: "a column", accepts: () => true, guess });
    if (isGuessed && column.type.kind === "double" && guess !== types.double)
      scope.correctGuess(name, guess);
    return columnNode(name, column);
  }
}

function columnNode(name: string, column: MadeColumn): Typed {
  return typedNode({ kind: "column", name, column, value: columnValue(column) }, column.type, name);
}

/** An input has no declared length, though a text beside it may. */
function plainType(type: DataType): DataType {
  return type.kind === "string" ? types.string : type;
}

function coerced(operand: Typed, type: DataType, tries = false): Typed {
  if (isSameType(operand.type, type)) return operand;
  if (operand.kind === "lambda")
    return typedNode(operand, type, operand.text, [coerced(operand.operands[0], type)]);
  const text = `CAST(${operand.text} AS ${sqlTypeName(type).toUpperCase()})`;
  return typedCall(IMPLIED_CAST, casting(type, tries), text, [operand]);
}
