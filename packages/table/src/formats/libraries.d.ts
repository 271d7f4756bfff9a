// The parts of libraries that come with no types.

declare module "lz4js/xxh32.js" {
  export function hash(seed: number, bytes: Uint8Array, start: number, length: number): number;
}

// Its modules, and not its bundle, which has codecs of its own and hides the next two.
declare module "@uwdata/flechette/src/index.js" {
  export * from "@uwdata/flechette";
}

declare module "@uwdata/flechette/src/decode/decode-ipc.js" {
  export function decodeIPC(bytes: Uint8Array): { dictsBeforeRecord?: number[] };
}

declare module "@uwdata/flechette/src/decode/table-from-ipc.js" {
  import type { ExtractionOptions, Table } from "@uwdata/flechette";
  export function createTable(messages: object, options: ExtractionOptions): Table;
}

declare module "saxen" {
  type Decode = (text: string) => string;
  export class Parser {
    on(
      event: "openTag",
      call: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): this;
    on(event: "text", call: (text: string, decode: Decode) => void): this;
    on(event: "closeTag" | "cdata", call: (text: string) => void): this;
    write(xml: string): this;
    end(): Error | null;
  }
}
