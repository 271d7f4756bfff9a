export { Folder } from "./folder.js";
export { isJsonObject, type JsonObject, parseJson } from "./json.js";
export { fileError, readBytes, readText } from "./read.js";
export { PendingFile, writeWhole } from "./write.js";
