/** What other stages than SQLTransformer need of SQL. */

import { quote } from "@pipeport/errors";
import type { Node, regex, SymbolicColumn } from "@pipeport/plan";
import { asText } from "./casts/as-text.js";
import { type Context, contextIn } from "./context.js";
import type { Flag } from "./dialects/flags.js";
import { fieldIn } from "./functions/members.js";
import { javaPattern } from "./java-pattern.js";
import type { Scope } from "./scope.js";
import { refusing } from "./unsupported.js";
import { columnValue } from "./value.js";

/** The JVMs on which a stage's engine runs. */
type Jvms = { readonly mayRunOnJava19?: boolean };

function contextFor(scope: Scope, text: string, { mayRunOnJava19 }: Jvms = {}): Context {
  const flags = new Set<Flag>(mayRunOnJava19 ? ["mayRunOnJava19"] : []);
  return contextIn(scope, { ansi: false, flags: flags.add("printsCollections") }, text);
}

/** A column as Java's `toString` gives it. */
export function textOf(column: SymbolicColumn, scope: Scope, jvms?: Jvms): Node {
  return asText(columnValue(column), contextFor(scope, "a value's text", jvms)).value;
}

/** A field of a struct that a statement has made. */
export function structField(struct: SymbolicColumn, name: string, scope: Scope): SymbolicColumn {
  return refusing(scope, "reads", () => {
    const { gives, lower } = fieldIn(struct.type, name);
    return { ...lower([struct], contextFor(scope, name), []), type: gives };
  });
}

/** One of Java's patterns, for that text. A part that cannot be translated is a refusal. */
export function patternOf(source: string, text: Node, scope: Scope, jvms: Jvms): regex.Pattern {
  const context = contextFor(scope, `the pattern ${quote(source)}`, jvms);
  return refusing(scope, "has", () => javaPattern(source, text, context));
}
