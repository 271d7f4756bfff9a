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
  withNodes,
} from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";

const ISO = regex.parseJavaPattern(
  String.raw`^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)?\z`,
);

/**
 * PMML's dateTime has no offset, and scorers reject one. So where a time zone was named, a timestamp
 * goes in as ISO text. With no offset it is in UTC, as in a file for which no zone was named.
 */
export function withTimesAsText(plan: Plan): Plan {
  const isInstant = (type: DataType): boolean => type.kind === "timestamp" && !("isLocal" in type);
  const names = plan.inputs.filter(({ type }) => isInstant(type)).map(({ name }) => name);
  if (plan.timeZone === undefined || names.length === 0) return plan;
  const texts = new Map(names.map((name) => [name, ops.input(name, types.string)]));
  const moved = rewrite(allRootsOf(plan), (node) => {
    const text = node.kind === "input" && texts.get(node.name);
    return text ? secondsIn(ops.choose(ops.matches(text, ISO), text, null)) : undefined;
  });
  const checks = [...texts].map(
    ([name, text]): Guard => ({
      when: ops.and(ops.not(ops.isNull(text)), ops.not(ops.matches(text, ISO))),
      status: "invalid",
      reason: `${quote(name)} is not a time such as 2024-03-29T00:57:21+09:00`,
    }),
  );
  const { guards, ...rest } = withNodes(plan, moved);
  const inputs = plan.inputs.map((field) =>
    texts.has(field.name) ? { name: field.name, type: types.string } : field,
  );
  return { ...rest, inputs, guards: [...checks, ...guards] };
}

function secondsIn(text: Node): Node {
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
  return withinSecond(ops.subtract(local, ops.multiply(inBase60(hours, minutes), 60)), fraction);
}

/** Far from 1970 a double has no room for microseconds, and the sum must stay inside its second. */
function withinSecond(whole: Node, fraction: Node): Node {
  const least = ops.multiply(ops.math("abs", whole), Number.EPSILON);
  const most = ops.subtract(1, least);
  const isTooSmall = ops.and(ops.greater(fraction, 0), ops.less(fraction, least));
  const capped = ops.choose(ops.greater(fraction, most), most, fraction);
  return ops.add(whole, ops.choose(isTooSmall, least, capped));
}
