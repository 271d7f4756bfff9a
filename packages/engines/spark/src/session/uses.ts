/** Shows what a statement asks of its dialect, as it is resolved. */

import type { sparkDialect } from "@pipeport/sql";
import { type DataType, describeType } from "@pipeport/table";

export type Dialect = ReturnType<typeof sparkDialect>;
export type Flag = Dialect["flags"] extends ReadonlySet<infer Name> ? Name : never;
type SqlFunction = Dialect["functions"][string];

/** A function or an operator by its name, or else a `cast` or a `literal`. */
export interface Use {
  readonly name: string;
  readonly operands: readonly DataType[];
  readonly gives: DataType;
  /** For a cast that the statement does not spell out. */
  readonly isImplied?: boolean;
}

export function watched(dialect: Dialect, see: (use: Use) => void): Dialect {
  const functions = Object.entries(dialect.functions).map(([name, fn]) => [
    name,
    watchedFunction(name, fn, see),
  ]);
  return {
    ...dialect,
    functions: Object.fromEntries(functions),
    cast(from, syntax) {
      see({ name: "cast", operands: [from], gives: syntax.type });
      return dialect.cast(from, syntax);
    },
    typeOfLiteral(literal) {
      const gives = dialect.typeOfLiteral(literal);
      see({ name: "literal", operands: [], gives });
      return gives;
    },
  };
}

function watchedFunction(name: string, fn: SqlFunction, see: (use: Use) => void): SqlFunction {
  if ("expand" in fn) return fn;
  return {
    ...fn,
    overload(given, typing) {
      const overload = fn.overload(given, typing);
      const operands = given.map(({ type }) => type);
      see({ name, operands, gives: overload.gives });
      for (const [at, from] of operands.entries()) {
        const gives = overload.takes?.[at] ?? from;
        if (describeType(gives) !== describeType(from))
          see({ name: "cast", operands: [from], gives, isImplied: true });
      }
      return overload;
    },
  };
}
