import { checkZone } from "@pipeport/contract";
import type { Engine, Model, ModelFile } from "@pipeport/engine-api";
import { type OnnxFile, onnxScorer, readOnnxFile } from "@pipeport/onnx-scorer";
import { readModel, validateFile, withWeights } from "@pipeport/onnx-tools";
import { classColumnOf } from "./class-column.js";
import { describeNodes, describeOnnx, viewableModel } from "./describe.js";

/** The tags of the fields that a file starts with: its IR version, its producer or its graph. */
const FIRST_BYTES = [0x08, 0x12, 0x3a];

export const onnx: Engine = {
  name: "onnx",
  reads: "an ONNX file",
  format: "onnx",
  recognises: ({ head }) => FIRST_BYTES.includes(head[0]),
  open: async (file) => modelOf(file),
  validate: async (file, { irVersion, opsets = {} }) =>
    validateFile(file.bytes(), file.path, { irVersion, opsets: new Map(Object.entries(opsets)) }),
};

function modelOf(file: ModelFile): Model {
  const [{ path }, bytes] = [file, file.bytes()];
  let known: OnnxFile | undefined;
  const read = (): OnnxFile => {
    known ??= readOnnxFile(bytes, path, file.place === "file");
    return known;
  };
  return {
    get timeZone() {
      return read().contract?.timeZone;
    },
    describe: ({ select }) => describeOnnx(viewableModel(file, select), bytes.length),
    nodes: (select) => describeNodes(viewableModel(file, select)),
    graph: ({ select, isForViewing }) => ({
      model: isForViewing ? viewableModel(file, select) : withWeights(readModel(bytes, path), path),
      notes: [],
    }),
    scorer: (options) => {
      checkZone(read().contract, options.timeZone, path);
      return onnxScorer(read(), options, options.select === "all" ? [] : options.select);
    },
    classColumn: () => classColumnOf(read()),
  };
}
