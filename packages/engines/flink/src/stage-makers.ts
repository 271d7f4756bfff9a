import type { StageMakers } from "@pipeport/engine-api";
import { instanceOf } from "@pipeport/pipeline-model";
import { VectorAssembler } from "./stages/assemblers.js";
import { StringIndexerModel } from "./stages/indexers.js";

export const STAGE_MAKERS: StageMakers = {
  assembler(uid, inputCols, outputCol) {
    const params = { inputCols, outputCol, inputSizes: inputCols.map(() => 1) };
    return instanceOf(VectorAssembler, uid, undefined).restore({ params }, {});
  },
  indexer(uid, input, output, labels) {
    const params = { inputCols: [input], outputCols: [output] };
    return instanceOf(StringIndexerModel, uid, { labelsArray: [labels] }).restore({ params }, {});
  },
};
