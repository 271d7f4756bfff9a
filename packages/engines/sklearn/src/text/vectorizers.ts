import { type Node, ops, regex, upTo } from "@pipeport/plan";
import { type Data, dtypeNamed } from "../data/data.js";
import { finiteMatrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { oneOf, type Reader, type Scope } from "../scope.js";
import { normalized } from "../transformers/scalers.js";
import {
  lower,
  pythonPattern,
  SPACES,
  withoutAccents,
  withoutIdleBoundaries,
} from "./python-text.js";

const SPACE = regex.oneOf(SPACES);
/** A padded word of one letter. */
const SHORTEST_WORD = 3;

export const countVectorizer: Reader = { takesAnyColumns: true, transform: counted };

export const tfidfVectorizer: Reader = {
  takesAnyColumns: true,
  transform: (saved, data, scope) =>
    scope.transform(saved.object("_tfidf"), counted(saved, data, scope)),
};

export const tfidfTransformer: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    const { x, dtype } = matrix;
    const isSublinear = saved.is("sublinear_tf", true);
    if (isSublinear && x.kind !== "terms")
      scope.unsupported(ops.any(ops.less(x, 0)), "a count is below 0");
    const damped = isSublinear
      ? ops.choose(ops.greater(x, 0), ops.add(ops.math("log", x), 1), 0)
      : x;
    const idf = saved.is("use_idf", true) ? saved.numbers("idf_") : undefined;
    const weighted = idf ? timesIdf(damped, idf, scope) : damped;
    const value = normalized(saved, weighted, { dtype, isSparse: true }, scope);
    return { ...matrix.changed(value), container: "sparse" };
  },
};

/** Without smoothing, a term that no document had weighs infinity. No 0 is stored to meet that. */
function timesIdf(counts: Node, idf: Float64Array, scope: Scope): Node {
  const unmet = upTo(idf.length).filter((slot) => !Number.isFinite(idf[slot]));
  if (unmet.length > 0)
    scope.unsupported(ops.any(ops.isNonZero(ops.pick(counts, unmet))), "a term's idf is infinite");
  const finite = idf.map((weight) => (Number.isFinite(weight) ? weight : 0));
  return ops.multiply(counts, finite);
}

export const hashingVectorizer: Reader = {
  takesAnyColumns: true,
  transform(saved, data, scope) {
    const isBinary = saved.is("binary", true);
    const isSigned = saved.is("alternate_sign", true) && !isBinary;
    if (saved.is("analyzer", "char_wb") && saved.numbers("ngram_range")[0] > SHORTEST_WORD)
      throw scope.refusal(
        "hashes runs of letters that are longer than some words",
        "Start ngram_range at 3 or less.",
      );
    const terms = termsOf(saved, documentOf(saved, data, scope, true), scope);
    const counts = ops.countHashes(
      terms,
      "utf8",
      saved.number("n_features"),
      0,
      isSigned ? "counts" : "dropped",
    );
    const dtype = saved.text("dtype") === "float32" ? "float32" : "float64";
    const all = normalized(
      saved,
      isBinary ? presence(counts) : counts,
      { dtype, isSparse: true },
      scope,
    );
    const value = dtype === "float32" ? ops.math("float32", all) : all;
    return {
      container: "sparse",
      blocks: [{ value, dtype, vetted: "finite", storesZeros: isSigned }],
    };
  },
};

function counted(saved: Saved, data: Data, scope: Scope): Data {
  const vocabulary: string[] = [];
  for (const [term, slot] of saved.get("vocabulary_").entries())
    vocabulary[slot.number()] = String(term);
  const text = documentOf(saved, data, scope, /[σς]/.test(vocabulary.join("")));
  const counts = ops.countTerms(termsOf(saved, text, scope), vocabulary);
  const value = saved.is("binary", true) ? presence(counts) : counts;
  return {
    container: "sparse",
    blocks: [{ value, dtype: dtypeNamed(saved.text("dtype")), vetted: "finite" }],
  };
}

function presence(counts: Node): Node {
  return ops.indicator(ops.greater(counts, 0));
}

function documentOf(
  saved: Saved,
  { container, blocks }: Data,
  scope: Scope,
  sigmaMatters: boolean,
): Node {
  oneOf({ content: true }, saved, "input", scope);
  if (container !== "flat" || blocks[0].dtype !== "str")
    throw saved.error("takes one column of texts, as a flat array or a Series.");
  for (const param of ["preprocessor", "tokenizer"].filter((own) => saved.has(own)))
    throw scope.refusal(
      `has a ${param} of its own, which pipeport does not read`,
      "Use lowercase, strip_accents and token_pattern.",
    );
  const [{ value }] = blocks;
  scope.reject(ops.isNull(value), "its text is null");
  const text = saved.is("lowercase", true) ? lower(value, scope, sigmaMatters) : value;
  if (!saved.has("strip_accents")) return text;
  return withoutAccents(
    text,
    oneOf({ unicode: "unicode", ascii: "ascii" } as const, saved, "strip_accents", scope),
  );
}

function termsOf(saved: Saved, text: Node, scope: Scope): Node {
  const [shortest, longest] = saved.numbers("ngram_range");
  const characters = (all: Node): Node => ops.split(all, regex.ANY, { gaps: false });
  const analyzers = {
    word: () => ops.nGrams(wordsOf(saved, text, scope), shortest, { longest }),
    char: () => {
      const spaced = ops.replace(text, regex.repeat(SPACE, 2), " ");
      return ops.nGrams(characters(spaced), shortest, { longest, separator: "" });
    },
    // A word that is shorter than every run counts once, whole. No other term of that length is listed.
    char_wb: () => {
      const bare = ops.trim(text, SPACES);
      const padded = ops.join(" ", ops.replace(bare, regex.repeat(SPACE, 1), " \n "), " ");
      const letters = characters(ops.choose(ops.equal(bare, ""), "", padded));
      return ops.nGrams(letters, Math.min(shortest, SHORTEST_WORD), {
        longest,
        separator: "",
        barrier: "\n",
      });
    },
  };
  return oneOf(analyzers, saved, "analyzer", scope)();
}

function wordsOf(saved: Saved, text: Node, scope: Scope): Node {
  const given = pythonPattern(saved.text("token_pattern"), scope);
  // `findall` gives the group, if there is one. That is the match where only boundaries stand outside it.
  const parts = given.kind === "sequence" ? given.parts : [given];
  const taking = parts.filter(({ kind }) => kind !== "anchor" && kind !== "look");
  const isWhole =
    regex.capturesIn(given).length === 0 || (taking.length === 1 && taking[0].kind === "capture");
  if (!isWhole || regex.matchesEmpty(given))
    throw scope.refusal(
      "has a token_pattern that can match nothing, or whose group is only a part of it",
    );
  const words = ops.split(text, withoutIdleBoundaries(regex.withoutCaptures(given)), {
    gaps: false,
  });
  return ops.dropTerms(words, saved.find("stop_list_")?.labels().map(String) ?? []);
}
