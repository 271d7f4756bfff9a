/** The functions that give one of their operands. */

import { ops } from "@pipeport/plan";
import { COMPARISONS } from "../../functions/comparisons.js";
import { amended, type Builtin, type FunctionTable, ordered } from "../../functions/function.js";
import { LOGIC } from "../../functions/logic.js";
import type { Order } from "../../order.js";
import { isCall, type Operands, type Overload, type Typed } from "../../tree.js";
import { isNullType, isSameType } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { anyMissing, unless } from "../../value.js";
import { checkOrderOfTexts } from "./comparisons.js";
import { floatFirst, floatLast, isComputed, meeting } from "./meeting.js";
import { fitting, hasLength, likeSecond, longest, unknown, unlessCut, withLength } from "./text.js";

/** Every operand is computed, unless the planner finds that an earlier one is never null. */
const UNLESS_PRUNED: Order = {
  maySkip: (at, values) => ops.or(...values.slice(0, at).map(({ missing }) => ops.not(missing))),
};

export const FLINK_CHOICES: FunctionTable = {
  when: unlessCut(withLength(longest, meeting(LOGIC.when, floatFirst))),
  if: amended(meeting(LOGIC.if, floatFirst), inFirstType),
  coalesce: ordered(UNLESS_PRUNED, withLength(unknown, meeting(LOGIC.coalesce, floatLast))),
  ifnull: amended(withLength(likeSecond, meeting(LOGIC.ifnull, floatLast)), ({ lower }) => ({
    lower(values, context) {
      if (hasLength(values[0].type) && ops.is(values[0].missing, 0))
        throw new Unsupported("an IFNULL of a text that is never null, which Flink may pad");
      return lower(values, context, []);
    },
  })),
  nullif: LOGIC.nullif,
  greatest: extreme("greatest"),
  least: extreme("least"),
};

/** An IF of texts has the type of its first, to whose length the second is padded or cut. */
function inFirstType(own: Overload, [, first, second]: Operands): Partial<Overload> {
  const { type: gives } = first;
  if ((gives.kind === "string") !== (second.type.kind === "string") && !isNullType(second.type))
    throw new Unsupported("an IF of a text and another type");
  if (gives.kind !== "string") return {};
  const isCastEarly = (branch: Typed): boolean =>
    isComputed(branch) &&
    !(branch.isFixed && isCall(branch, "cast")) &&
    [branch.type, gives].some(hasLength);
  if ([first, second].some(isCastEarly)) {
    const cause = "which Flink casts before it has computed it: use CASE";
    throw new Unsupported(`an IF of a computed text and a declared length, ${cause}`);
  }
  const fit = fitting(second.type, gives);
  return {
    gives,
    lower: ([test, a, b], context) => own.lower([test, a, fit(b, context)], context, []),
  };
}

/** Null if any operand is. */
function extreme(name: "greatest" | "least"): Builtin {
  return amended(
    withLength(unknown, meeting(COMPARISONS[name], floatLast)),
    ({ gives, lower }, operands) => {
      if (isComputed(operands[0]) && !operands[0].isFixed) {
        const cause = "for which Flink takes the value of an earlier row";
        throw new Unsupported(`${name} of a first operand that is computed, ${cause}`);
      }
      const decimals = operands.filter(({ type, isFixed }) => type.kind === "decimal" && !isFixed);
      if (decimals.some(({ type }) => !isSameType(type, gives)))
        throw new Unsupported(`${name} of a decimal and another type, on whose null Flink fails`);
      return {
        lower(values, context) {
          checkOrderOfTexts(values, context);
          return unless(anyMissing(values), lower(values, context, []));
        },
      };
    },
  );
}
