/** Text as the standard spells a date or a time. Any other text gives NaN. */
import { firstOfMonth, type Node, ops, regex } from "@pipeport/plan";

const DAY = 86_400;
const DATE = "\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])";
const TIME = "([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d{1,9})?)?";

/** In days since 1970. */
export function parsedDate(text: Node): Node {
  return daysIn(ifShaped(text, DATE));
}

/** In seconds since 1970. */
export function parsedDateTime(text: Node): Node {
  const shaped = ifShaped(text, `${DATE}T${TIME}`);
  const seconds = ops.parse(ops.join("0", ops.substring(shaped, 17)));
  const minutes = ops.add(ops.multiply(numberAt(shaped, 11, 2), 60), numberAt(shaped, 14, 2));
  return ops.add(ops.add(ops.multiply(daysIn(shaped), DAY), ops.multiply(minutes, 60)), seconds);
}

function ifShaped(text: Node, shape: string): Node {
  return ops.choose(ops.matches(text, regex.parseJavaPattern(`^${shape}\\z`)), text, null);
}

function numberAt(text: Node, start: number, length: number): Node {
  return ops.parse(ops.substring(text, start, length));
}

function daysIn(text: Node): Node {
  const [year, month, day] = [numberAt(text, 0, 4), numberAt(text, 5, 2), numberAt(text, 8, 2)];
  const days = ops.add(firstOfMonth(year, month), ops.subtract(day, 1));
  return ops.choose(ops.less(days, firstOfMonth(year, ops.add(month, 1))), days, Number.NaN);
}
