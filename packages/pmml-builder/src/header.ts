import { type Contract, metadataOf } from "@pipeport/contract";
import type { Schema } from "@pipeport/table";
import type { FieldNames } from "./data-fields.js";
import { type Element, element, textElement } from "./xml.js";

/** Its annotations hold what an ONNX file has as metadata. A scorer needs none of them. */
export function header(contract: Contract, fieldNames: FieldNames): Element {
  const { engine, inputs, outputs } = contract;
  const named = { inputs: renamed(inputs, fieldNames), outputs: renamed(outputs, fieldNames) };
  return element(
    "Header",
    { description: engine && `A pipeline fitted by ${engine}` },
    element("Application", { name: "pipeport" }),
    [...metadataOf({ ...contract, ...named })].map(([key, value]) =>
      textElement("Annotation", {}, `${key}: ${value}`),
    ),
  );
}

/** A vector whose slots have names of their own is no longer one column. */
function renamed(schema: Schema, fieldNames: FieldNames): Schema {
  return schema.flatMap(({ name, type }) => {
    const own = fieldNames.get(name);
    return own && type.kind === "vector" ? [] : { name: own?.[0] ?? name, type };
  });
}
