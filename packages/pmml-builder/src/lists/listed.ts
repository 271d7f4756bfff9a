/** An array whose members the statement lists needs no array: each member is a field. */
import {
  type FoldNode,
  isFold,
  memberTypeOf,
  type Node,
  ops,
  outcomeOf,
  startOf,
  upTo,
  valueTypeOf,
} from "@pipeport/plan";

export interface Member extends ops.Nullable {
  /** The rows in which the array has it. */
  readonly isThere: Node;
}

interface Unrolled {
  readonly members: readonly Member[];
  /** A fold's last state. */
  readonly state?: readonly ops.Nullable[];
}

/** Undefined unless every row's items are among a fixed list of scalars. */
export function unrolled(
  list: Node,
  membersOf: (list: Node) => readonly Member[] | undefined,
): Unrolled | undefined {
  if (list.kind !== "list") return undefined;
  const [first] = list.inputs;
  if (list.name === "of") {
    const members = upTo(list.inputs.length / 2).map((at) => ({
      ...ops.item(list, ops.constant(at), memberTypeOf(list.dataType, at)),
      isThere: ops.TRUE,
    }));
    return members.some(({ value }) => value.type === "tokens") ? undefined : { members };
  }
  const parts = list.inputs
    .filter((input, at) => input.type === "tokens" && (at === 0 || !isFold(list)))
    .map(membersOf);
  if (parts.length === 0 || !parts.every((part) => part !== undefined)) return undefined;
  switch (list.name) {
    case "concat":
      return { members: parts.flat() };
    case "choose":
      return {
        members: [first, ops.not(first)].flatMap((test, at) => onlyWhere(parts[at], () => test)),
      };
    case "distinct":
      return {
        members: onlyWhere(parts[0], (member, at) =>
          ops.not(isAmong(member, parts[0].slice(0, at))),
        ),
      };
    case "fold":
      return folded(list, parts[0]);
    default:
      return isFold(first) ? { members: parts[0] } : undefined;
  }
}

function onlyWhere(
  members: readonly Member[],
  holds: (member: Member, at: number) => Node,
): Member[] {
  return members.map((member, at) => ({
    ...member,
    isThere: ops.and(member.isThere, holds(member, at)),
  }));
}

function isAmong({ value, missing }: Member, others: readonly Member[]): Node {
  const isSame = (other: Member): Node =>
    ops.or(ops.equal(value, other.value), ops.and(missing, other.missing));
  return ops.or(...others.map((other) => ops.and(other.isThere, isSame(other))));
}

/** The place of each member from 0, and then the array's size. */
export function placesOf(members: readonly Member[]): Node[] {
  const places = [ops.constant(0)];
  for (const [at, { isThere }] of members.entries())
    places.push(ops.add(places[at], ops.indicator(isThere)));
  return places;
}

function folded(fold: FoldNode, given: readonly Member[]): Unrolled | undefined {
  if ([fold.yields, ...fold.state].some((type) => valueTypeOf(type) === "tokens")) return undefined;
  const [places, members] = [placesOf(given), [] as Member[]];
  let state = startOf(fold);
  for (const [at, { isThere, ...item }] of given.entries()) {
    const outcome = outcomeOf(fold, { item, index: places[at], state });
    members.push({ ...outcome.yielded, isThere: ops.and(isThere, outcome.yields) });
    state = state.map(({ type, value, missing }, place) => ({
      type,
      value: ops.choose(isThere, outcome.state[place].value, value),
      missing: ops.choose(isThere, outcome.state[place].missing, missing),
    }));
  }
  return { members, state };
}
