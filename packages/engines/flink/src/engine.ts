import { type Engine, type ModelFile, pipelineModelOf } from "@pipeport/engine-api";
import type { Folder } from "@pipeport/files";
import { PipelineModel } from "@pipeport/pipeline-model";
import { FLINK, FLINK_VERSION } from "./rules.js";

/** The stages are loaded only for a save of Flink's. */
export const flink: Engine = {
  name: FLINK.name,
  reads: "a Flink ML save",
  recognises: (file) => saveIn(file) !== undefined,
  async open(file, { stages = [] }) {
    const { readFlinkModel } = await import("./read.js");
    const saved = readFlinkModel(saveIn(file) ?? file.folder(), stages);
    return pipelineModelOf(PipelineModel.around(saved, { version: FLINK_VERSION }));
  },
  stageMakers: async () => (await import("./stage-makers.js")).STAGE_MAKERS,
};

function saveIn(file: ModelFile): Folder | undefined {
  return file.find((folder) => folder.has("metadata") && !folder.hasFolder("metadata"));
}
