import { decoderFor, encodingOf } from "@pipeport/files";
import { Parser } from "saxen";

/** An element's name has no prefix. An attribute that has one is asked for as `:id`. */
export interface Listener {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Whether the rest may be left unread. */
  hasEnough?(): boolean;
}

const CHUNK_BYTES = 1 << 20;

/** Reads a piece at a time, as a sheet can be longer than any string. */
export function scanXml(bytes: Uint8Array, source: string, listener: Listener): void {
  const decode = decoderFor(encodingOf(bytes) ?? "utf-8", source, "Save the workbook again.");
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const parser = new Parser()
    .on("openTag", (name, attributes, unescaped) =>
      listener.open?.(local(name), (wanted) => {
        const all = attributes();
        const key = wanted.startsWith(":")
          ? Object.keys(all).find((each) => each.endsWith(wanted))
          : wanted;
        return key && all[key] && unescaped(all[key]);
      }),
    )
    .on("text", (text, unescaped) => listener.text?.(unescaped(text)))
    .on("cdata", (text) => listener.text?.(text))
    .on("closeTag", (name) => listener.close?.(local(name)));
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    if (listener.hasEnough?.()) return;
    parser.write(decode(bytes.subarray(at, at + CHUNK_BYTES)));
  }
  parser.write(decode()).end();
}
