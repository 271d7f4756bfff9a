import { LIMITS } from "@pipeport/errors";
import { ByteCursor } from "@pipeport/files";

/** Reads Universal Binary JSON, in which XGBoost saves from version 2.1. Throws a RangeError. */
export function parseUbjson(bytes: Uint8Array): unknown {
  const cursor = new ByteCursor(bytes, false);
  const marker = (): string => String.fromCharCode(cursor.uint8());
  const takes = (wanted: string): boolean => {
    const isThere = bytes[cursor.at] === wanted.charCodeAt(0);
    if (isThere) cursor.skip(1);
    return isThere;
  };
  const length = (): number => Number(value(marker(), LIMITS.ubjsonDepth.most));
  const items = <T>(end: string, item: (type: string | undefined) => T): T[] => {
    const type = takes("$") ? marker() : undefined;
    if (takes("#")) return cursor.list(length(), () => item(type));
    const found: T[] = [];
    while (!takes(end)) found.push(item(type));
    return found;
  };
  const value = (type: string, depth: number): unknown => {
    const inner = (known: string | undefined): unknown => {
      if (depth >= LIMITS.ubjsonDepth.most) throw new RangeError("it is nested too deeply");
      return value(known ?? marker(), depth + 1);
    };
    switch (type) {
      case "{":
        return Object.fromEntries(items("}", (known) => [cursor.text(length()), inner(known)]));
      case "[":
        return items("]", inner);
      case "S":
        return cursor.text(length());
      default:
        return scalar(type, cursor);
    }
  };
  return value(marker(), 0);
}

function scalar(type: string, cursor: ByteCursor): unknown {
  const readers = {
    i: "int8",
    U: "uint8",
    I: "int16",
    l: "int32",
    L: "int64",
    d: "float32",
    D: "float64",
  } as const;
  const reader = Object.entries(readers).find(([marker]) => marker === type)?.[1];
  if (reader) return cursor[reader]();
  if ("TFZ".includes(type)) return type === "Z" ? null : type === "T";
  throw new RangeError(`it has an unknown marker at byte ${cursor.at - 1}`);
}
