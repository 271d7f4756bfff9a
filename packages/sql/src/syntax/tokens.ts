import type { Flag } from "../dialects/flags.js";
import { Unsupported } from "../unsupported.js";

export interface Token {
  /** A `name` is in backticks, and so is never a keyword. */
  readonly kind: "word" | "name" | "string" | "number" | "symbol" | "end";
  readonly text: string;
  readonly start: number;
}

/** A backslash carries a comment on to the next line. */
const SPACE = /(?:\s|--(?:\\\n|[^\r\n])*)+/y;
const RULES: readonly (readonly [Token["kind"], RegExp])[] = [
  ["string", /[rRxX](?:'[^']*'|"[^"]*")|'(?:[^'\\]|\\[\s\S]|'')*'|"(?:[^"\\]|\\[\s\S]|"")*"/y],
  ["name", /`(?:[^`]|``)*`/y],
  ["number", /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsyfd])?(?![\p{L}\d_])/iuy],
  ["word", /[\p{L}\d_]+/uy],
  ["symbol", /<=>|<>|<=|>=|!=|==|\|\||::|->|\S/y],
];

/** In standard SQL a backslash escapes nothing. */
const STANDARD_TEXT: readonly [Token["kind"], RegExp] = ["string", /'(?:[^']|'')*'/y];

function tokenize(statement: string, flags: ReadonlySet<Flag>): Token[] {
  const rules = flags.has("hasStandardTexts") ? RULES.with(0, STANDARD_TEXT) : RULES;
  const tokens: Token[] = [];
  const matchAt = (expression: RegExp, at: number): string | undefined => {
    expression.lastIndex = at;
    return expression.exec(statement)?.[0];
  };
  let at = pastSpace(statement, 0);
  while (at < statement.length) {
    const [token] = rules.flatMap(([kind, expression]) => {
      const text = matchAt(expression, at);
      return text === undefined ? [] : { kind, text, start: at };
    });
    tokens.push(token);
    at = pastSpace(statement, at + token.text.length);
  }
  return [...tokens, { kind: "end", text: "", start: at }];
}

/** The place after any blanks and comments. One comment can hold another. */
function pastSpace(statement: string, start: number): number {
  SPACE.lastIndex = start;
  const at = start + (SPACE.exec(statement)?.[0].length ?? 0);
  if (!statement.startsWith("/*", at)) return at;
  let depth = 0;
  for (const { 0: mark, index } of statement.slice(at).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return pastSpace(statement, at + index + 2);
  }
  throw new Unsupported("a comment with no end");
}

const ESCAPES: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  // These keep their backslash, for LIKE.
  "%": "\\%",
  _: "\\_",
};

export function stringValue(literal: string, flags: ReadonlySet<Flag>): string {
  if (flags.has("hasStandardTexts")) return literal.slice(1, -1).replaceAll("''", "'");
  if (/^r/i.test(literal)) return literal.slice(2, -1);
  const [mark] = literal;
  const escapes = new RegExp(
    String.raw`\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|([^]))|${mark}${mark}`,
    "g",
  );
  return literal.slice(1, -1).replace(escapes, (_, short, long, octal, character) => {
    if (short ?? long ?? octal)
      return String.fromCodePoint(Number.parseInt(short ?? long ?? octal, octal ? 8 : 16));
    if (character === undefined) return flags.has("doublesQuotes") ? mark : "";
    return ESCAPES[character] ?? character;
  });
}

/** A place among the tokens of a statement. */
export class Cursor {
  #at = 0;
  readonly #tokens: readonly Token[];

  constructor(
    private readonly statement: string,
    readonly flags: ReadonlySet<Flag>,
  ) {
    this.#tokens = tokenize(statement, flags);
  }

  /** The statement from a token up to here. */
  textFrom({ start }: Token): string {
    const last = this.peek(-1);
    return this.statement.slice(start, last.start + last.text.length);
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#at + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.#at++;
    return token;
  }

  /** Whether the next tokens are these keywords or symbols. */
  sees(...texts: readonly string[]): boolean {
    return texts.every((text, ahead) => {
      const { kind, text: found } = this.peek(ahead);
      return (kind === "word" || kind === "symbol") && found.toUpperCase() === text;
    });
  }

  take(...texts: readonly string[]): boolean {
    const isThere = this.sees(...texts);
    if (isThere) this.#at += texts.length;
    return isThere;
  }

  /** Takes whichever of these comes next, and gives it. */
  takeAny(...choices: readonly string[]): string | undefined {
    return choices.find((choice) => this.take(choice));
  }

  expect(...texts: readonly string[]): void {
    if (!this.take(...texts)) throw this.surprise(texts.join(" "));
  }

  name(): string {
    const { kind, text } = this.peek();
    if (kind !== "word" && kind !== "name") throw this.surprise("a name");
    this.#at++;
    return kind === "name" ? text.slice(1, -1).replaceAll("``", "`") : text;
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.take(",")) items.push(item());
    return items;
  }

  surprise(expected: string): Unsupported {
    const { kind, text, start } = this.peek();
    return new Unsupported(
      `${kind === "end" ? "its end" : text} at position ${start + 1}, where ${expected} should be`,
    );
  }
}
