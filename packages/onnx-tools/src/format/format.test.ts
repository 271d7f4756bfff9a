import onnxProto from "onnx-proto";
import { expect, test } from "vitest";
import { runPasses } from "../optimizer/optimize.js";
import { readModel } from "./read.js";
import { writeModel } from "./write.js";

const { ModelProto, AttributeProto, TensorProto } = onnxProto.onnx;
const { AttributeType } = AttributeProto;
const { DataType } = TensorProto;

/** onnx-proto is the second opinion: it writes the files, and reads what we write. */
function fileOf(graph: onnxProto.onnx.IGraphProto, more: onnxProto.onnx.IModelProto = {}) {
  const opsetImport = [{ domain: "", version: 17 }];
  return ModelProto.encode({
    irVersion: 8,
    opsetImport,
    graph: { name: "g", ...graph },
    ...more,
  }).finish();
}

const decoded = (file: Uint8Array) => ModelProto.decode(file).toJSON();
const rewritten = (file: Uint8Array) => writeModel(readModel(file, "m.onnx"));

test("every kind of attribute, type and tensor comes back as it was", () => {
  const listed = { dims: [2], dataType: DataType.INT8, int32Data: [-1, 7], docString: "why" };
  const sparse = {
    dims: [4],
    values: { name: "s", dims: [1], dataType: DataType.DOUBLE, doubleData: [0.1] },
    indices: { dims: [1], dataType: DataType.INT64, int64Data: [3] },
  };
  const dim = [{ dimValue: 0 }, { dimParam: "N", denotation: "DATA_BATCH" }, {}];
  const tensorType = { elemType: DataType.FLOAT16, shape: { dim } };
  const type = {
    sequenceType: { elemType: { mapType: { keyType: 7, valueType: { tensorType } } } },
  };
  const attribute = [
    { name: "end", type: AttributeType.INTS, ints: ["9223372036854775807", -1] },
    { name: "bytes", type: AttributeType.STRING, s: Uint8Array.of(0xff, 0, 0x80, 0xc3, 0xa9) },
    { name: "marked", type: AttributeType.STRINGS, strings: [Buffer.from("\ufeff\ufffd😀")] },
    { name: "__proto__", type: AttributeType.FLOATS, floats: [0.5, -2] },
    { name: "many", type: AttributeType.TENSORS, tensors: [listed, listed] },
    { name: "sparse", type: AttributeType.SPARSE_TENSOR, sparseTensor: sparse },
    { name: "bodies", type: AttributeType.GRAPHS, graphs: [{ name: "a" }, { name: "b" }] },
    { name: "type", type: AttributeType.TYPE_PROTO, tp: type },
    { name: "untyped", i: 3 },
  ];
  const reference = { name: "alpha", type: AttributeType.FLOAT, refAttrName: "slope" };
  const file = fileOf(
    {
      node: [{ opType: "Any", input: ["", "x"], output: ["y"], attribute, docString: "what" }],
      input: [{ name: "x", type, docString: "how" }],
      initializer: [
        { name: "u", dims: [1], dataType: DataType.UINT64, uint64Data: ["18446744073709551615"] },
      ],
      sparseInitializer: [sparse],
      quantizationAnnotation: [{ tensorName: "y" }],
    },
    {
      modelVersion: 3,
      metadataProps: [{ key: "licence", value: "" }],
      functions: [
        { name: "F", attribute: ["slope"], node: [{ opType: "Elu", attribute: [reference] }] },
      ],
    },
  );
  expect(decoded(rewritten(file))).toEqual(decoded(file));
});

test("a field of a later IR version outlives the optimizer", () => {
  const future = Buffer.concat([Uint8Array.of(0xa2, 0x06, 6), Buffer.from("future")]);
  const node = [
    { opType: "Relu", input: ["x"], output: ["t"] },
    { opType: "Identity", input: ["t"], output: ["y"] },
  ];
  const file = Buffer.concat([
    fileOf({ node, input: [{ name: "x" }], output: [{ name: "y" }] }),
    future,
  ]);
  const { model } = runPasses(readModel(file, "m.onnx"));
  expect(model.graph.nodes).toMatchObject([{ opType: "Relu", outputs: ["y"] }]);
  expect(Buffer.from(writeModel(model)).subarray(-future.length)).toEqual(future);
});

test("a file that is cut off anywhere is refused, or is a whole model", () => {
  const file = fileOf({ node: [{ opType: "Relu", input: ["x"], output: ["y"] }] });
  const graphEnd = file.length - 6;
  for (let length = 0; length < file.length; length++) {
    const read = () => readModel(file.subarray(0, length), "m.onnx");
    if (length === graphEnd) expect(read().opsets.size).toBe(0);
    else expect(read).toThrow(/^m\.onnx is (cut off|not an ONNX model)/);
  }
});
