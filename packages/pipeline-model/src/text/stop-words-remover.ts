import { ops } from "@pipeport/plan";
import { flag, listOf, text } from "../params/kinds.js";
import { columnPairs, eachPair } from "../stage/column-pairs.js";
import { stageDefinition } from "../stage/stage.js";
import { ENGLISH_STOP_WORDS } from "./english-stop-words.js";

/** The languages that have a lower case of their own. */
const OWN_CASE_RULES = ["tr", "az", "lt"];

export const STOP_WORDS_REMOVER = stageDefinition({
  name: "StopWordsRemover",
  params: {
    ...columnPairs,
    stopWords: listOf(text(), ENGLISH_STOP_WORDS),
    caseSensitive: flag(false),
    locale: text("en"),
  },
  lower(params, _fitted, all) {
    const { stopWords, caseSensitive } = params;
    // Spark takes the whole name for the language, so "tr_TR" has no rules of its own.
    const locale = OWN_CASE_RULES.find((language) => language === params.locale.toLowerCase());
    const lowered = stopWords.map((word) =>
      locale ? word.toLocaleLowerCase(locale) : word.toLowerCase(),
    );
    return eachPair(params, all, String, (input, _name, columns) => {
      const tokens = columns.tokens(input);
      return caseSensitive
        ? ops.dropTerms(tokens, stopWords)
        : ops.dropTerms(tokens, lowered, ops.lower(tokens, locale));
    });
  },
});
