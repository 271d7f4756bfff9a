import { InputError } from "@pipeport/errors";

export interface CsvRecord {
  /** An empty field is null; a quoted empty field is the empty string. */
  readonly fields: readonly (string | null)[];
  readonly line: number;
}

const FIELD = /(?:"([^"]*(?:""[^"]*)*)"|([^,\r\n"][^,\r\n]*)?)(,|\r\n|\n|\r|$)/y;

/**
 * Splits CSV text into records, in batches. The fast CSV libraries do not say whether a field was
 * quoted, and that is all that tells null from the empty string in what Spark writes.
 */
export async function* csvRecords(
  chunks: AsyncIterable<string>,
  source: string,
): AsyncGenerator<CsvRecord[]> {
  let rest = "";
  let line = 1;
  const takeRecords = (isEnd: boolean): CsvRecord[] => {
    const records: CsvRecord[] = [];
    let start = 0;
    while (start < rest.length) {
      const record = recordAt(rest, start);
      // A record that touches the end of a chunk may go on in the next.
      if (!record || (!isEnd && record.end === rest.length)) break;
      records.push({ fields: record.fields, line });
      line += record.lineCount;
      start = record.end;
    }
    rest = rest.slice(start);
    return records;
  };
  for await (const chunk of chunks) {
    rest += chunk;
    yield takeRecords(false);
  }
  yield takeRecords(true);
  if (rest !== "") {
    throw new InputError(`${source}, line ${line}: a quoted field is not closed where it ends.`);
  }
}

function recordAt(
  text: string,
  start: number,
): { fields: (string | null)[]; end: number; lineCount: number } | undefined {
  const fields: (string | null)[] = [];
  let lineCount = 1;
  FIELD.lastIndex = start;
  for (let match = FIELD.exec(text); match; match = FIELD.exec(text)) {
    const [, quoted, bare, ending] = match;
    fields.push(quoted?.replaceAll('""', '"') ?? bare ?? null);
    if (quoted) lineCount += quoted.split("\n").length - 1;
    if (ending !== ",") return { fields, end: FIELD.lastIndex, lineCount };
  }
  return undefined;
}
