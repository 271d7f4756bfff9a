/** What other stages than SQLTransformer need of SQL. */

import type { Node, regex, SymbolicColumn } from "@pipeport/plan";
import { sessionZone, types } from "@pipeport/table";
import { asText } from "./casts/as-text.js";
import { memberOf } from "./functions/members.js";
import { javaPattern } from "./java-pattern.js";
import type { Scope } from "./scope.js";
import { refusing } from "./unsupported.js";
import { constantOf, contextIn, type Session } from "./value.js";

const PLAIN: Session = { ansi: false, release: { isBefore: (major) => major > 3 } };

/** A column as Java's `toString` gives it. */
export function textOf(column: SymbolicColumn, scope: Scope): Node {
  const zone = scope.timeZone === undefined ? undefined : sessionZone(scope.timeZone);
  return asText(column, contextIn(scope, { ...PLAIN, zone })).value;
}

/** A field of a struct that a statement has made. */
export function structField(struct: SymbolicColumn, name: string, scope: Scope): SymbolicColumn {
  return refusing(scope, "reads", () =>
    memberOf(struct, constantOf(types.string, name), contextIn(scope, PLAIN)),
  );
}

/** One of Java's patterns. A part that cannot be translated is a refusal. */
export function patternOf(source: string, scope: Scope): regex.Pattern {
  return refusing(scope, "has", () => javaPattern(source, scope));
}
