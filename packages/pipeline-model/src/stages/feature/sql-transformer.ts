import { text } from "../../params.js";
import { PatternError } from "../../regex/index.js";
import { lowerQuery } from "../../sql/lower-query.js";
import { parseQuery } from "../../sql/parse-query.js";
import { Unsupported } from "../../sql/tokens.js";
import { defineStage } from "../../stage.js";

export const SQLTransformer = defineStage({
  name: "SQLTransformer",
  params: { statement: text() },
  lower({ statement }, _fitted, columns, { version, ansi = !version.isBefore(4) }) {
    try {
      lowerQuery(parseQuery(statement, !version.isBefore(4, 1)), columns, ansi);
      return {};
    } catch (error) {
      if (!(error instanceof Unsupported || error instanceof PatternError)) throw error;
      throw columns.refusal(
        `has in its statement ${error.message}`,
        "Compute that column before the pipeline, and give it as an input.",
      );
    }
  },
});
