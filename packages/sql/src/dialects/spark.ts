import type { Settings } from "@pipeport/plan";
import { isNumeric, sessionZone } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { SQL_FUNCTIONS } from "../functions/index.js";
import { parseQuery } from "../syntax/parse-query.js";
import { isFloating } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { attempted, type Release } from "../value.js";
import type { Dialect } from "./dialect.js";

export function sparkDialect(
  release: Release,
  { ansi = !release.isBefore(4), timeZone }: Settings,
): Dialect {
  return {
    ansi,
    release,
    mergesCasts: !release.isBefore(3, 3),
    mergesCases: true,
    zone: timeZone === undefined ? undefined : sessionZone(timeZone),
    functions: SQL_FUNCTIONS,
    replacesColumns: true,
    cast(given, type, context, tries) {
      const cannotFail = isNumeric(given.type) && isFloating(type);
      return tries && !cannotFail
        ? attempted(context, (inner) => cast(given, type, inner))
        : cast(given, type, context);
    },
    parse(statement) {
      const [variable] = /\$\{\S+?\}/.exec(statement) ?? [];
      if (variable)
        throw new Unsupported(`${variable}, for which Spark puts in a setting of its session`);
      return parseQuery(statement, !release.isBefore(4, 1));
    },
  };
}
