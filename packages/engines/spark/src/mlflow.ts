import { InputError, messageOf } from "@pipeport/errors";
import { type Folder, isJsonObject, type JsonObject, parseJson } from "@pipeport/files";
import type { SampledField } from "@pipeport/plan";
import { type DataType, parseType, structType, types } from "@pipeport/table";
import { parse } from "yaml";
import { SavedRecord } from "./format/saved-record.js";

/** What MLflow calls otherwise than Spark. */
const TYPES: Readonly<Record<string, string>> = { datetime: "timestamp", sparkml_vector: "vector" };

/** A signature is taken from pandas, where a date is a datetime, and integers with a null are doubles. */
const HIDDEN: Readonly<Record<string, readonly DataType[]>> = {
  double: [types.integer],
  timestamp: [types.date],
};

/** The folder of Spark's own save, and the columns of the model's signature, if it names any. */
export function openMlflow(folder: Folder): { saved: Folder; signature?: SampledField[] } {
  const path = folder.pathOf("MLmodel");
  const description = new SavedRecord(yamlOf(folder.readText("MLmodel"), path), path);
  const flavors = description.record("flavors");
  if (!flavors.has("spark")) {
    throw new InputError(
      `${folder.path} is an MLflow model of the flavors ${flavors.names().join(", ")}, and not of Spark.`,
    );
  }
  const saved = folder.folder(flavors.record("spark").string("model_data"));
  const inputs = description.has("signature") && description.record("signature").json.inputs;
  const columns = typeof inputs === "string" ? parseJson(inputs, path) : [];
  const signature = (Array.isArray(columns) ? columns : [])
    .filter(isJsonObject)
    .flatMap((column) => {
      const type = typeOf(column);
      return type && typeof column.name === "string"
        ? { name: column.name, type, mayBe: HIDDEN[type.kind] }
        : [];
    });
  return { saved, signature: signature.length > 0 ? signature : undefined };
}

function yamlOf(text: string, path: string): unknown {
  try {
    return parse(text, { logLevel: "error" });
  } catch (error) {
    throw new InputError(`${path} is not YAML (${messageOf(error).split("\n")[0]}).`);
  }
}

/** Undefined for a tensor, and for what has no fixed type. */
function typeOf({ type, items, properties }: JsonObject): DataType | undefined {
  if (type === "array") {
    const element = isJsonObject(items) ? typeOf(items) : undefined;
    return element && { kind: "array", element };
  }
  if (type === "object" && isJsonObject(properties)) {
    const fields = Object.entries(properties).map(([name, own]) => ({
      name,
      type: isJsonObject(own) && typeOf(own),
    }));
    return structType(fields.flatMap(({ name, type }) => (type ? { name, type } : [])));
  }
  const name = TYPES[String(type)] ?? String(type);
  return /^(boolean|integer|long|float|double|string|binary|timestamp|vector)$/.test(name)
    ? parseType(name)
    : undefined;
}
