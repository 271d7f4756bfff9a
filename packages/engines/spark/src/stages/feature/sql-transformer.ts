import { text } from "@pipeport/pipeline-model";
import { lowerStatement, sparkDialect } from "@pipeport/sql";
import { sparkStage } from "../../spark-stage.js";

export const SQLTransformer = sparkStage({
  name: "SQLTransformer",
  params: { statement: text() },
  lower({ statement }, _fitted, columns, settings) {
    return lowerStatement(statement, columns, sparkDialect(settings.version, settings));
  },
});
