/** Bytes to text: in the byte-order mark's encoding, or else the named one, or else UTF-8. */

import { TextDecoder } from "node:util";
import { InputError, quote } from "@pipeport/errors";

const MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** The names that Windows, Java and Python give to encodings that the web calls otherwise. */
const ALIASES = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["latin-1", "latin1"],
  ["utf-8-sig", "utf-8"],
]);

/** The encoding of a text that starts with these bytes, unless nothing names one. */
export function encodingOf(start: Uint8Array, named?: string): string | undefined {
  const hex = Buffer.from(start.subarray(0, 3)).toString("hex");
  return MARKS.find(([mark]) => hex.startsWith(mark))?.[1] ?? named;
}

/** Takes the pieces of one text in turn, and then nothing, for its end. The mark is dropped. */
export type Decoder = (piece?: Uint8Array) => string;

/** `advice` is a sentence on what to do about bytes that do not fit. */
export function decoderFor(encoding: string, source: string, advice: string): Decoder {
  const decoder = strictDecoder(encoding, source);
  return (piece) => {
    try {
      // Without `stream`, some releases of Node read Windows-1252 as Latin-1, and lose the euro.
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      throw new InputError(`${source} is cut off, or is not ${encoding} text. ${advice}`);
    }
  };
}

function strictDecoder(encoding: string, source: string): TextDecoder {
  try {
    return new TextDecoder(ALIASES.get(encoding.toLowerCase()) ?? encoding, { fatal: true });
  } catch {
    throw new InputError(
      `Cannot read ${source}: there is no encoding ${quote(encoding)}. ` +
        "Some are utf-8, windows-1252, gbk and shift_jis.",
    );
  }
}

/** The text of a whole file. `declared` is the encoding that the file says it has. */
export function decodeText(bytes: Uint8Array, source: string, declared?: string): string {
  const decode = decoderFor(encodingOf(bytes, declared) ?? "utf-8", source, "Save it as UTF-8.");
  return decode(bytes) + decode();
}

const VERBATIM = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A value's text, in which a U+FEFF at the start is a character like any other. */
export function stringFromBytes(bytes: Uint8Array): string {
  return bytes && VERBATIM.decode(bytes);
}
