export { checkUnpackedSize, unpacked } from "./archive.js";
export { ByteCursor } from "./byte-cursor.js";
export { maskedCrc32c } from "./crc32c.js";
export { decoderFor, decodeText, encodingOf, stringFromBytes } from "./decode.js";
export { Folder } from "./folder.js";
export {
  checkBrackets,
  doubleFrom,
  isJsonObject,
  type JsonObject,
  outsideStrings,
  parseJson,
  quoteBareNumbers,
} from "./json.js";
export { JsonRecord } from "./json-record.js";
export { Lock } from "./lock.js";
export { checkSpares } from "./overwrite.js";
export { fileError, readBytes, readText } from "./read.js";
export { isTar, TAR_HEAD } from "./tar.js";
export { copyAccess, PendingFile, writeStandardOutput, writeWhole } from "./write.js";
export { zipStore } from "./zip.js";
