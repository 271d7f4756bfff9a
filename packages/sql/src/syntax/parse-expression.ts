import { checkLimit } from "@pipeport/errors";
import { types } from "@pipeport/table";
import { Unsupported } from "../unsupported.js";
import { intervalLiteral, numberLiteral, typeAt } from "./literals.js";
import { call, type Expression, NULL, textLiteral, truth } from "./syntax.js";
import { type Cursor, stringValue, type Token } from "./tokens.js";

/** Binary operators, from the loosest to the tightest. */
const LEVELS = [
  ["=", "==", "<>", "!=", "<=>", "<=", ">=", "<", ">"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>>", ">>"],
  ["+", "-", "||"],
  ["*", "/", "%", "DIV"],
];
const TRIMS: Readonly<Record<string, string>> = {
  BOTH: "btrim",
  LEADING: "trim_leading",
  TRAILING: "trim_trailing",
};

/** The functions whose first operand can be a bare unit, with the name that they then have. */
const WITH_UNIT: Readonly<Record<string, string>> = {
  timestampadd: "timestampadd",
  dateadd: "timestampadd",
  date_add: "timestampadd",
  timestampdiff: "timestampdiff",
  datediff: "timestampdiff",
  date_diff: "timestampdiff",
  timediff: "timestampdiff",
};
export const TIME_UNIT =
  /^(year|quarter|month|week|day|dayofyear|hour|minute|second|millisecond|microsecond)$/i;

export class ExpressionParser {
  #depth = 0;

  constructor(private readonly cursor: Cursor) {}

  /** The expression with its text, which began at `start`. */
  #written(start: Token, expression: Expression): Expression {
    return expression.text ? expression : { ...expression, text: this.cursor.textFrom(start) };
  }

  nested<T>(parse: () => T): T {
    checkLimit("sqlDepth", ++this.#depth, "A SQL statement");
    const result = parse();
    this.#depth--;
    return result;
  }

  expression(): Expression {
    return this.nested(
      () =>
        this.#lambda() ?? this.#junction("OR", () => this.#junction("AND", () => this.#negation())),
    );
  }

  #lambda(): Expression | undefined {
    const { cursor } = this;
    const isListed = cursor.sees("(");
    let last = isListed ? 2 : 0;
    while (isListed && cursor.peek(last).text === ",") last += 2;
    if (cursor.peek(last + 1).text !== "->") return undefined;
    if (isListed) cursor.expect("(");
    const parameters = isListed ? cursor.list(() => cursor.name()) : [cursor.name()];
    cursor.expect(...(isListed ? [")", "->"] : ["->"]));
    return { kind: "lambda", parameters, body: this.expression() };
  }

  path(): string[] {
    const path = [this.cursor.name()];
    while (this.cursor.take(".")) path.push(this.cursor.name());
    return path;
  }

  #junction(word: string, operand: () => Expression): Expression {
    const start = this.cursor.peek();
    const operands = [operand()];
    while (this.cursor.take(word)) operands.push(operand());
    if (operands.length === 1) return operands[0];
    return this.#written(start, call(word.toLowerCase(), ...operands));
  }

  #negation(): Expression {
    const start = this.cursor.peek();
    if (!this.cursor.takeAny("NOT", "!")) return this.#written(start, this.#predicate());
    const operand = this.nested(() => this.#negation());
    return this.#written(start, call("not", operand));
  }

  #predicate(): Expression {
    const { cursor } = this;
    const subject = this.#binary();
    const isTest = cursor.take("IS");
    const isNegated = cursor.take("NOT");
    const test = isTest ? this.#test(subject) : this.#comparison(subject, isNegated);
    if (!test && isNegated) throw cursor.surprise("IN, BETWEEN or LIKE");
    if (!test || !isNegated) return test ?? subject;
    const isNullTest = test.kind === "call" && test.name === "isnull";
    return isNullTest ? call("isnotnull", subject) : call("not", test);
  }

  /** What follows IS and IS NOT. */
  #test(subject: Expression): Expression {
    const { cursor } = this;
    if (cursor.takeAny("NULL", "UNKNOWN")) return call("isnull", subject);
    if (cursor.sees("TRUE") || cursor.sees("FALSE")) return call("<=>", subject, this.#primary());
    cursor.expect("DISTINCT", "FROM");
    return call("not", call("<=>", subject, this.#binary()));
  }

  #comparison(subject: Expression, isNegated: boolean): Expression | undefined {
    const { cursor } = this;
    if (cursor.take("IN", "(")) return call("in", subject, ...this.#operands());
    if (cursor.take("BETWEEN")) {
      const low = this.#binary();
      cursor.expect("AND");
      return call("between", subject, low, this.#binary());
    }
    const word = cursor.takeAny("LIKE", "ILIKE", "RLIKE", "REGEXP");
    if (!word) return undefined;
    const quantifier = cursor.peek(1).text === "(" && cursor.takeAny("ANY", "SOME", "ALL");
    if (quantifier && cursor.take("(")) {
      const tests = this.#operands().map((each) => call(word.toLowerCase(), subject, each));
      const each = isNegated ? tests.map((test) => call("not", test)) : tests;
      const joined = each.length > 1 ? call(quantifier === "ALL" ? "and" : "or", ...each) : each[0];
      // NOT belongs to each pattern, so the one that the caller adds is undone.
      return isNegated ? call("not", joined) : joined;
    }
    const pattern = this.#binary();
    const mark = cursor.take("ESCAPE") ? [this.#primary()] : [];
    return call(word.toLowerCase(), subject, pattern, ...mark);
  }

  #binary(level = 0): Expression {
    if (level === LEVELS.length) return this.#unary();
    const start = this.cursor.peek();
    let left = this.#binary(level + 1);
    for (let word = this.#operator(level); word; word = this.#operator(level)) {
      left = this.#written(start, call(word.toLowerCase(), left, this.#binary(level + 1)));
    }
    return left;
  }

  /** A shift comes as single marks, since two of them can also end a type. */
  #operator(level: number): string | undefined {
    const marks = (word: string): string[] => (/^(<<|>>)/.test(word) ? [...word] : [word]);
    return LEVELS[level].find((word) => this.cursor.take(...marks(word)));
  }

  #unary(): Expression {
    const { cursor } = this;
    const start = cursor.peek();
    const sign = cursor.takeAny("-", "+", "~");
    if (!sign) return this.#suffixed(start, this.#primary());
    if (sign === "-" && cursor.peek().kind === "number")
      return this.#suffixed(start, numberLiteral(`-${cursor.next().text}`));
    const operand = this.nested(() => this.#unary());
    return this.#written(start, call({ "-": "negative", "+": "positive" }[sign] ?? sign, operand));
  }

  #suffixed(start: Token, first: Expression): Expression {
    const { cursor } = this;
    for (let operand = first; ; ) {
      operand = this.#written(start, operand);
      if (cursor.sees("COLLATE"))
        throw new Unsupported("a collation, by which pipeport cannot compare");
      const mark = cursor.takeAny("::", "[", ".");
      if (!mark) return operand;
      if (mark === "::") operand = { kind: "cast", operand, type: typeAt(cursor), tries: false };
      else if (mark === ".") operand = call("[]", operand, textLiteral(cursor.name()));
      else operand = call("[]", operand, this.expression());
      if (mark === "[") cursor.expect("]");
    }
  }

  #primary(): Expression {
    const { cursor } = this;
    if (cursor.peek().kind === "number") return numberLiteral(cursor.next().text);
    if (cursor.peek().kind === "string") return this.#string();
    if (cursor.sees('"'))
      throw new Unsupported("double quotes, which the engine does not take for a string");
    if (cursor.take("NULL")) return NULL;
    const word = cursor.takeAny("TRUE", "FALSE");
    if (word) return truth(word === "TRUE");
    if (cursor.take("CASE")) return this.#case();
    if (cursor.take("(")) {
      const members = this.#members();
      return members.length === 2 ? members[1] : call("named_struct", ...members);
    }
    const afterSign = cursor.peek(/^[+-]$/.test(cursor.peek(1).text) ? 2 : 1);
    if (["string", "number"].includes(afterSign.kind) && cursor.take("INTERVAL"))
      return intervalLiteral(cursor);
    if (
      /^(date|timestamp(_[ln]tz)?)$/i.test(cursor.peek().text) &&
      cursor.peek(1).kind === "string"
    ) {
      const type = typeAt(cursor);
      return { kind: "cast", type, operand: this.#string(), tries: false };
    }
    if (cursor.sees("CURRENT_DATE") || cursor.sees("CURRENT_TIMESTAMP")) {
      throw new Unsupported(`${cursor.peek().text}, whose value depends on when it runs`);
    }
    const path = this.path();
    return cursor.take("(") ? this.#call(path.join(".").toLowerCase()) : { kind: "column", path };
  }

  #string(): Expression {
    const [, hex] = /^x.(.*).$/is.exec(this.cursor.peek().text) ?? [];
    if (hex !== undefined && this.cursor.next()) {
      const value = Buffer.from(hex.length % 2 === 0 ? hex : `0${hex}`, "hex");
      return { kind: "literal", value, type: types.binary };
    }
    let value = "";
    while (this.cursor.peek().kind === "string")
      value += stringValue(this.cursor.next().text, this.cursor.flags);
    return textLiteral(value);
  }

  /** Conditions and values in turn, and then the value for ELSE. */
  #case(): Expression {
    const { cursor } = this;
    const subject = cursor.sees("WHEN") ? undefined : this.expression();
    const operands: Expression[] = [];
    while (cursor.take("WHEN")) {
      operands.push(subject ? call("=", subject, this.expression()) : this.expression());
      cursor.expect("THEN");
      operands.push(this.expression());
    }
    if (cursor.take("ELSE")) operands.push(this.expression());
    cursor.expect("END");
    return call("when", ...operands);
  }

  /** What follows a function's name and `(`. */
  #call(name: string): Expression {
    const { cursor } = this;
    if (name === "cast" || name === "try_cast") {
      const operand = this.expression();
      cursor.expect("AS");
      const size = cursor.peek(1).text === "(" ? Number(cursor.peek(2).text) : undefined;
      const spelled = { name: cursor.peek().text, size };
      const type = typeAt(cursor);
      cursor.expect(")");
      return { kind: "cast", operand, type, tries: name === "try_cast", spelled };
    }
    const special = this.#specialCall(name);
    if (special) return special;
    // `count(*)` and `count(DISTINCT x)` are read this far, to be refused by name.
    if (cursor.takeAny("*", "DISTINCT") === "*" && name !== "count")
      throw new Unsupported(`* in ${name}`);
    const operands = this.#operands();
    if (cursor.sees("OVER"))
      throw new Unsupported(`the window function ${name}, which is not row by row`);
    return call(name, ...operands);
  }

  /** The functions that have a syntax of their own. */
  #specialCall(name: string): Expression | undefined {
    const { cursor } = this;
    if (name === "struct")
      return call("named_struct", ...(cursor.take(")") ? [] : this.#members()));
    if (name === "trim") {
      const side = cursor.takeAny("BOTH", "LEADING", "TRAILING");
      if (!side) return undefined;
      return call(
        TRIMS[side],
        ...(cursor.take("FROM") ? this.#operands() : this.#operands().reverse()),
      );
    }
    if (name === "position") {
      const part = this.#binary();
      if (!cursor.take("IN")) cursor.expect(",");
      return call(name, part, ...this.#operands());
    }
    const isUnit =
      cursor.peek().kind === "word" &&
      TIME_UNIT.test(cursor.peek().text) &&
      cursor.peek(1).text === ",";
    if (name !== "extract" && !(isUnit && Object.hasOwn(WITH_UNIT, name))) return undefined;
    const { kind, text } = cursor.next();
    if (!cursor.take("FROM")) cursor.expect(",");
    const rest = this.#operands();
    // `date_add(day, 1)` adds to a column that is named like a unit.
    if (isUnit && name !== "extract" && rest.length === 1)
      return call(name, { kind: "column", path: [text] }, ...rest);
    const unit = textLiteral(kind === "string" ? stringValue(text, cursor.flags) : text);
    return call(WITH_UNIT[name] ?? name, unit, ...rest);
  }

  /** A struct's names and values in turn, up to and with the `)`. */
  #members(): Expression[] {
    const { cursor } = this;
    this.#refuseSubquery();
    const members = cursor.list(() => ({
      value: this.expression(),
      alias: cursor.take("AS") ? cursor.name() : undefined,
    }));
    cursor.expect(")");
    return members.flatMap(({ value, alias }, at) => [
      textLiteral(alias ?? ownName(value) ?? `col${at + 1}`),
      value,
    ]);
  }

  #refuseSubquery(): void {
    if (!this.cursor.sees("SELECT") && !this.cursor.sees("WITH")) return;
    throw new Unsupported("a subquery in an expression, which is not row by row");
  }

  /** Up to and with the `)`. FROM and FOR, as in `substring(s FROM 2 FOR 3)`, act as commas. */
  #operands(): Expression[] {
    const { cursor } = this;
    this.#refuseSubquery();
    const operands: Expression[] = [];
    if (cursor.take(")")) return operands;
    do operands.push(this.expression());
    while (cursor.takeAny(",", "FROM", "FOR", "PLACING"));
    cursor.expect(")");
    return operands;
  }
}

function ownName(expression: Expression): string | undefined {
  return expression.kind === "column" ? expression.path.at(-1) : undefined;
}
