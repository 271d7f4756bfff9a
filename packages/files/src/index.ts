export { unpacked } from "./archive.js";
export { ByteCursor } from "./byte-cursor.js";
export { maskedCrc32c } from "./crc32c.js";
export { decoderFor, decodeText, encodingOf, stringFromBytes } from "./decode.js";
export { isRunning } from "./drafts.js";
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
export { checkSpares } from "./overwrite.js";
export { fileError, readBytes, readText } from "./read.js";
export { isTar, TAR_HEAD } from "./tar.js";
export { PendingFile, writeWhole } from "./write.js";
export { zipStore } from "./zip.js";
