import { quote } from "@pipeport/errors";
import type { Node } from "@pipeport/plan";
import {
  allRootsOf,
  firstOfMonth,
  type Guard,
  ops,
  type Plan,
  regex,
  rewrite,
  upTo,
  withNodes,
} from "@pipeport/plan";
import { type DataType, HISTORY_ENDS, sessionZone, types, type Zone } from "@pipeport/table";

const ISO = regex.parseJavaPattern(
  String.raw`^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)?\z`,
);

const WITH_OFFSET = regex.parseJavaPattern(String.raw`(Z|[+-]\d\d:\d\d)\z`);

/**
 * PMML's dateTime has no offset, and scorers reject one. So where a time zone was named, a timestamp
 * goes in as ISO text. With no offset it is in that zone.
 */
export function withTimesAsText(plan: Plan): { plan: Plan; seconds: ReadonlyMap<string, Node> } {
  const isInstant = (type: DataType): boolean => type.kind === "timestamp" && !("isLocal" in type);
  const names = plan.inputs.filter(({ type }) => isInstant(type)).map(({ name }) => name);
  if (plan.timeZone === undefined || names.length === 0) return { plan, seconds: new Map() };
  const zone = sessionZone(plan.timeZone);
  const texts = new Map(names.map((name) => [name, ops.input(name, types.string)]));
  const times = [...texts].map(([name, text]) => ({ name, text, ...timeIn(text, zone) }));
  const seconds = new Map(times.map((time) => [time.name, time.seconds]));
  const moved = rewrite(allRootsOf(plan), (node) =>
    node.kind === "input" ? seconds.get(node.name) : undefined,
  );
  const checks = times.map(
    ({ name, text, isBeyondZone }): Guard => ({
      when: ops.or(
        ops.and(ops.not(ops.isNull(text)), ops.not(ops.matches(text, ISO))),
        isBeyondZone,
      ),
      status: "invalid",
      reason: `${quote(name)} is not a time such as 2024-03-29T00:57:21+09:00`,
    }),
  );
  const { guards, ...rest } = withNodes(plan, moved);
  const inputs = plan.inputs.map((field) =>
    texts.has(field.name) ? { name: field.name, type: types.string } : field,
  );
  return { plan: { ...rest, inputs, guards: [...checks, ...guards] }, seconds };
}

/** `isBeyondZone` holds for a time with no offset that is later than all the zone's known changes. */
function timeIn(given: Node, zone: Zone): { seconds: Node; isBeyondZone: Node } {
  const text = ops.choose(ops.matches(given, ISO), given, null);
  const at = (start: number, length = 2): Node => ops.parse(ops.substring(text, start, length));
  const part = (source: string, ...replacement: regex.Replacement): Node =>
    ops.replace(text, regex.parseJavaPattern(source), ...replacement);
  const inBase60 = (...digits: readonly Node[]): Node =>
    digits.reduce((sum, digit) => ops.add(ops.multiply(sum, 60), digit));
  const days = ops.add(firstOfMonth(at(0, 4), at(5)), ops.subtract(at(8), 1));
  const [hours, minutes] = [2, 3].map((group) =>
    ops.parse(part(String.raw`^.{19}[.\d]*Z?([+-]?)(\d*):?(\d*)`, 1, "0", group)),
  );
  const local = inBase60(ops.add(ops.multiply(days, 24), at(11)), at(14), at(17));
  const fraction = ops.parse(part(String.raw`^.{19}\.?(\d{0,6}).*`, "0.", 1, "0"));
  const hasOffset = ops.matches(text, WITH_OFFSET);
  const stated = ops.multiply(inBase60(hours, minutes), 60);
  const own = offsetOnClocks(zone, local);
  const offset = ops.is(own, 0) ? stated : ops.choose(hasOffset, stated, own);
  const isLate = zone.history().changes.length > 0 ? ops.atLeast(local, HISTORY_ENDS) : ops.FALSE;
  return {
    seconds: withinSecond(ops.subtract(local, offset), fraction),
    isBeyondZone: ops.and(ops.not(hasOffset), isLate),
  };
}

/** A reading that the clocks repeat, or skip, has the offset from before the change. */
function offsetOnClocks(zone: Zone, local: Node): Node {
  const { changes, offsets } = zone.history();
  if (changes.length === 0) return ops.constant(offsets[0]);
  const bounds = changes.map((change, at) => change + Math.max(offsets[at], offsets[at + 1]));
  const table = { keys: upTo(offsets.length), values: offsets, otherwise: Number.NaN };
  return ops.lookUp(ops.bucket(local, bounds), table);
}

/** Far from 1970 a double has no room for microseconds, and the sum must stay inside its second. */
function withinSecond(whole: Node, fraction: Node): Node {
  const least = ops.multiply(ops.math("abs", whole), Number.EPSILON);
  const most = ops.subtract(1, least);
  const isTooSmall = ops.and(ops.greater(fraction, 0), ops.less(fraction, least));
  const capped = ops.choose(ops.greater(fraction, most), most, fraction);
  return ops.add(whole, ops.choose(isTooSmall, least, capped));
}
