import { text } from "@pipeport/pipeline-model";
import { lowerStatement, sparkDialect } from "@pipeport/sql";
import { inSession } from "../../session/dialect.js";
import { sparkStage } from "../../spark-stage.js";

export const SQLTransformer = sparkStage({
  name: "SQLTransformer",
  params: { statement: text() },
  lower({ statement }, _fitted, columns, settings) {
    columns.unrecorded.minds("schema");
    const { version, timeZone, conf = {}, invertsAnsi = false } = settings;
    // ANSI mode came with Spark 3.
    if (!version.isBefore(3)) columns.unrecorded.minds("ansi");
    const isUsual = !invertsAnsi || version.isBefore(3) || settings.hasDefaults === true;
    const ansi = settings.ansi ?? isUsual !== version.isBefore(4);
    const dialect = sparkDialect(version, { ansi, timeZone });
    return lowerStatement(statement, columns, inSession(dialect, conf, statement, columns));
  },
});
