import { isUtf8 } from "node:buffer";
import { InputError } from "@pipeport/errors";
import { decoderFor, encodingOf } from "@pipeport/files";
import { ByteReader } from "./byte-reader.js";

const ADVICE =
  "Name its encoding with --encoding: windows-1252, windows-1250, utf-16le, gbk, shift_jis...";

/** The same text in UTF-8, with no byte-order mark. */
export async function inUtf8(
  bytes: ByteReader,
  source: string,
  given: string | undefined,
): Promise<ByteReader> {
  const encoding = encodingOf(await bytes.peek(3), given);
  if (encoding === undefined) return bytes;
  const decode = decoderFor(encoding, source, ADVICE);
  async function* transcoded(): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes.rest()) yield Buffer.from(decode(chunk));
    yield Buffer.from(decode());
  }
  return ByteReader.of(transcoded(), bytes.isLive);
}

/** Checks whole lines, the first of which has this number. */
export function checkUtf8(bytes: Buffer, line: number, source: string): void {
  // UTF-16 with no mark can pass for UTF-8, but no file of rows starts with a zero.
  const isWide = line === 1 && bytes.subarray(0, 2).includes(0);
  if (!isWide && isUtf8(bytes)) return;
  const lines = isWide ? [] : bytes.toString("latin1").split("\n");
  const at = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1")));
  const place = `${source}, line ${line + Math.max(at, 0)}`;
  throw new InputError(`${place}: the text is not UTF-8. ${ADVICE}`);
}
