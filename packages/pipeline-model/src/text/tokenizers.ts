import { ops, regex } from "@pipeport/plan";
import { patternOf } from "@pipeport/sql";
import { flag, integer, text } from "../params/kinds.js";
import { oneColumn } from "../stage/column-pairs.js";
import { stageDefinition } from "../stage/stage.js";

export const TOKENIZER = stageDefinition({
  name: "Tokenizer",
  params: oneColumn,
  lower({ inputCol, outputCol }, _fitted, columns) {
    return {
      [outputCol]: ops.split(ops.lower(columns.text(inputCol)), regex.oneOf(regex.WHITESPACE)),
    };
  },
});

export const REGEX_TOKENIZER = stageDefinition({
  name: "RegexTokenizer",
  params: {
    ...oneColumn,
    pattern: text("\\s+"),
    gaps: flag(true),
    minTokenLength: integer(0, 1),
    toLowercase: flag(true),
  },
  lower(params, _fitted, columns, { version }) {
    const { inputCol, outputCol, pattern, gaps, minTokenLength, toLowercase } = params;
    const given = toLowercase ? ops.lower(columns.text(inputCol)) : columns.text(inputCol);
    const options = { gaps, minLength: minTokenLength };
    return { [outputCol]: ops.split(given, patternOf(pattern, given, columns, version), options) };
  },
});
