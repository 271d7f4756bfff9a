import { text } from "../../params.js";
import { lowerStatement } from "../../stages/feature/sql-transformer.js";
import { flinkStage } from "../flink-stage.js";
import { FLINK_SQL, parseFlinkQuery } from "../sql-dialect.js";

export const SQLTransformer = flinkStage({
  name: "SQLTransformer",
  params: { statement: text() },
  lower({ statement }, _fitted, columns) {
    return lowerStatement(() => parseFlinkQuery(statement), FLINK_SQL, columns);
  },
});
