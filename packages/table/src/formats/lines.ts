export interface Line {
  readonly text: string;
  readonly number: number;
}

/** The lines of a text, trimmed and in batches, less blank lines and `#` comments. */
export async function* contentLines(chunks: AsyncIterable<string>): AsyncGenerator<Line[]> {
  let rest = "";
  let linesRead = 0;
  const numbered = (texts: readonly string[]): Line[] =>
    texts
      .map((text) => ({ text: text.trim(), number: ++linesRead }))
      .filter(({ text }) => text !== "" && !text.startsWith("#"));
  for await (const chunk of chunks) {
    const texts = (rest + chunk).split("\n");
    rest = texts.pop() ?? "";
    yield numbered(texts);
  }
  yield numbered([rest]);
}
