/** A list is either its members, each a field, or the parts of a text, which are held as tokens are. */
import { isConstant, isFold, type Node, type NodeOf, ops, regex } from "@pipeport/plan";
import { withoutSoMany } from "../places.js";
import { asText, END, IN_TOKEN, MARK, token } from "../terms.js";
import { UnsupportedError } from "../unsupported.js";
import type { Writer } from "../writer.js";
import { type Member, placesOf, unrolled } from "./listed.js";
import { filteredTokens, NO_LOOPS } from "./token-filter.js";

type List = NodeOf<"list">;

const { ANY, START, capture, repeat, sequence } = regex;
const WORD = repeat(regex.oneOf(IN_TOKEN));
/** A scorer's patterns recurse once for each token that they skip. */
export const MAX_TOKENS = 255;

export function listOperation(node: List, writer: Writer): Node {
  const [list, index] = node.inputs;
  if (node.type === "tokens") return asTokens(node, writer);
  const asksForNull = node.name === "lacks";
  const { members, state } = unrolledOnce(list, writer) ?? {};
  if (isFold(list)) {
    const last = isConstant(index) ? state?.[Number(index.value) - 1] : undefined;
    if (!last) throw NO_LOOPS;
    return asksForNull ? last.missing : last.value;
  }
  const size = members ? placesOf(members)[members.length] : ops.tokenCount(list);
  if (node.name === "size") return size;
  const place = ops.choose(ops.less(index, 0), ops.add(index, size), index);
  if (members) return memberAt(members, place, node);
  const isThere = ops.and(ops.atLeast(place, 0), ops.less(place, size));
  return asksForNull
    ? ops.not(isThere)
    : ops.choose(isThere, tokenAt(asText(list, writer), index, place), null);
}

function unrolledOnce(list: Node, writer: Writer): ReturnType<typeof unrolled> {
  if (list.kind !== "list") return undefined;
  return writer.once(list, () => unrolled(list, (inner) => unrolledOnce(inner, writer)?.members));
}

function memberAt(members: readonly Member[], place: Node, { name, type }: List): Node {
  const places = placesOf(members);
  const none = name === "lacks" ? ops.TRUE : ops.constant(type === "text" ? null : Number.NaN);
  return members.reduceRight(
    (later, { isThere, value, missing }, at) =>
      ops.choose(
        ops.and(isThere, ops.equal(place, places[at])),
        name === "lacks" ? missing : value,
        later,
      ),
    none,
  );
}

/** `place` is the index as it is counted from the start. */
function tokenAt(tokens: Node, index: Node, place: Node): Node {
  const [wanted, skipped] = [
    token(capture(WORD)),
    (count: number) => repeat(token(WORD), count, count),
  ];
  const fixed =
    isConstant(index) && Math.abs(Number(index.value)) <= MAX_TOKENS
      ? Number(index.value)
      : undefined;
  if (fixed !== undefined && fixed < 0)
    return ops.replace(
      tokens,
      sequence(START, repeat(ANY), wanted, skipped(-fixed - 1), regex.END),
      1,
    );
  const rest =
    fixed === undefined
      ? withoutSoMany(tokens, place, MAX_TOKENS, (count) => [sequence(START, skipped(count))])
      : tokens;
  return ops.replace(rest, sequence(START, skipped(fixed ?? 0), wanted, repeat(ANY)), 1);
}

function asTokens(node: List, writer: Writer): Node {
  const [first, ...others] = node.inputs;
  if (node.name === "split" || node.name === "matches") return partsOf(node);
  if (node.name === "read" && first.kind === "input") return asText(first, writer);
  if (node.name === "concat") return ops.join(...node.inputs.map((list) => asText(list, writer)));
  if (node.name === "choose")
    return ops.choose(first, asText(others[0], writer), asText(others[1], writer));
  if (node.name === "of" && node.inputs.length === 0) return ops.constant("");
  if (node.name === "item" && isFold(first) && ops.is(others[0], 0))
    return filteredTokens(first, asText(first.inputs[0], writer));
  throw new UnsupportedError(
    "has an array, a map or a struct that varies by row, and PMML has none",
  );
}

function partsOf(node: Extract<List, { name: "split" | "matches" }>): Node {
  const { pattern, inputs } = node;
  // A row with no text has no list, but its fields must still have values.
  const text = ops.choose(ops.isNull(inputs[0]), "", inputs[0]);
  if (node.name === "matches") {
    // What comes before a match is left before its token, and is then taken out.
    const marked = ops.join(END, ops.replace(text, pattern, MARK, node.group, MARK + END));
    return ops.substring(ops.replace(marked, sequence(regex.literal(END), WORD), END), 1);
  }
  const tokens = ops.join(MARK, ops.replace(text, pattern, MARK + END + MARK), MARK + END);
  if (!regex.matchesEmpty(pattern)) return tokens;
  // An empty match at the start ends no part.
  const isEmptyFirst = ops.equal(ops.replace(text, sequence(START, pattern)), text);
  const hasFirst = ops.and(ops.matches(text, sequence(START, pattern)), isEmptyFirst);
  return ops.choose(hasFirst, ops.substring(tokens, (MARK + MARK + END).length), tokens);
}
