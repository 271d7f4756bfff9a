import { isUtf8 } from "node:buffer";
import { InputError, quote } from "@pipeport/errors";
import { ByteReader } from "./byte-reader.js";

/** The same text in UTF-8, with no byte-order mark. */
export async function inUtf8(
  bytes: ByteReader,
  source: string,
  encoding: string | undefined,
): Promise<ByteReader> {
  const start = await bytes.peek(4);
  const label = markedEncoding(start) ?? encoding;
  if (label === undefined) return bytes;
  const decoder = decoderFor(label);
  async function* transcoded(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of bytes.rest()) {
        yield Buffer.from(decoder.decode(chunk, { stream: true }));
      }
      yield Buffer.from(decoder.decode());
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      throw new InputError(`${source} is cut off, or is not ${label} text. See --encoding.`);
    }
  }
  return new ByteReader(transcoded(), bytes.isLive);
}

function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  // With no mark, the zero half of each Latin letter gives UTF-16 away.
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

/** The names that Windows and Python give to encodings that the web calls otherwise. */
const ALIASES = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["latin-1", "latin1"],
]);

function decoderFor(label: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(ALIASES.get(label.toLowerCase()) ?? label, { fatal: true });
  } catch {
    throw new InputError(
      `There is no encoding ${quote(label)}. Some are utf-8, windows-1252, gbk and shift_jis.`,
    );
  }
}

/**
 * Reads the bytes that are not UTF-8 as Windows-1252, if they sit as the accents and signs of
 * Western text do. Where they do not, gives the position of the first that is out of place.
 */
export function fromWesternText(bytes: Buffer): Buffer | number {
  const text = bytes.toString("latin1");
  const decoder = decoderFor("windows-1252");
  let mismatch: number | undefined;
  const mended = text.replace(/[\x80-\xff]+/g, (run, at: number) => {
    const own = bytes.subarray(at, at + run.length);
    if (isUtf8(own)) return own.toString();
    if (!isWestern(run, (text[at - 1] ?? "") + (text[at + run.length] ?? ""))) mismatch ??= at;
    // Without `stream`, some releases of Node read this encoding as Latin-1, and lose the euro.
    return decoder.decode(own, { stream: true });
  });
  return mismatch ?? Buffer.from(mended);
}

/** Other alphabets make long runs of high bytes, or use those that Western text has no use for. */
function isWestern(run: string, neighbours: string): boolean {
  if (/[\x81-\x83\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d]/.test(run)) return false;
  if (/[a-z]/i.test(neighbours)) return run.length <= 3;
  if (/^\xa0?[\x80-\xbf\xd7]\xa0?$/.test(run)) return true;
  return run.length === 1 && neighbours.includes(" ");
}
