import { text } from "@pipeport/pipeline-model";
import { FLINK_SQL, lowerStatement } from "@pipeport/sql";
import { flinkStage } from "../flink-stage.js";

export const SQLTransformer = flinkStage({
  name: "SQLTransformer",
  params: { statement: text() },
  lower({ statement }, _fitted, columns) {
    columns.unrecorded.minds("schema");
    return lowerStatement(statement, columns, FLINK_SQL);
  },
});
