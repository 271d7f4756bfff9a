import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { ByteWriter } from "hyparquet-writer";
import { serializeTCompactProtocol, ThriftStruct } from "hyparquet-writer/src/thrift.js";

const THRIFT_BYTE = 3;
/** A footer is followed by its length and the file's mark. */
const TAIL_BYTES = 8;

/** The library leaves out a variant's version, without which Spark does not read the column. */
export function withVariantVersions(ending: Uint8Array): Uint8Array {
  const view = new DataView(ending.buffer, ending.byteOffset, ending.length);
  const start = ending.length - TAIL_BYTES - view.getUint32(ending.length - TAIL_BYTES, true);
  const footer = deserializeTCompactProtocol({ view, offset: start });
  for (const { field_10: logicalType } of footer.field_2) {
    if (logicalType?.field_16) logicalType.field_16 = new ThriftStruct([[1, THRIFT_BYTE, 1]]);
  }
  const out = new ByteWriter();
  out.appendBytes(ending.subarray(0, start));
  serializeTCompactProtocol(out, footer);
  out.appendUint32(out.offset - start);
  out.appendBytes(ending.subarray(-4));
  return out.getBytes();
}
