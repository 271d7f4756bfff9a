import { flag, integer, text } from "../../params.js";
import { lower, split } from "../../plan/ops.js";
import { oneOf, WHITESPACE } from "../../regex/index.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "../feature/column-pairs.js";
import { javaPattern } from "./java-pattern.js";

export const Tokenizer = defineStage({
  name: "Tokenizer",
  params: oneColumn,
  lower({ inputCol, outputCol }, _fitted, columns) {
    return { [outputCol]: split(lower(columns.text(inputCol)), oneOf(WHITESPACE)) };
  },
});

export const RegexTokenizer = defineStage({
  name: "RegexTokenizer",
  params: {
    ...oneColumn,
    pattern: text("\\s+"),
    gaps: flag(true),
    minTokenLength: integer(0, 1),
    toLowercase: flag(true),
  },
  lower({ inputCol, outputCol, pattern, gaps, minTokenLength, toLowercase }, _fitted, columns) {
    const given = columns.text(inputCol);
    const options = { gaps, minLength: minTokenLength };
    return {
      [outputCol]: split(
        toLowercase ? lower(given) : given,
        javaPattern(pattern, columns),
        options,
      ),
    };
  },
});
