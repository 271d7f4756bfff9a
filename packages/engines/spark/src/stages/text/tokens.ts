import { N_GRAM, REGEX_TOKENIZER, STOP_WORDS_REMOVER, TOKENIZER } from "@pipeport/pipeline-model";
import { sparkStage } from "../../spark-stage.js";

export const Tokenizer = sparkStage(TOKENIZER);
export const RegexTokenizer = sparkStage(REGEX_TOKENIZER);
export const NGram = sparkStage(N_GRAM);
export const StopWordsRemover = sparkStage(STOP_WORDS_REMOVER);
