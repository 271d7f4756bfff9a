import type { Columns } from "@pipeport/pipeline-model";
import { FOLLOWED, REFUSED } from "./settings.js";
import { type Dialect, watched } from "./uses.js";

/** A release's dialect, as the session's settings change it. Each is followed, or else refused. */
export function inSession(
  dialect: Dialect,
  conf: Readonly<Record<string, string>>,
  statement: string,
  columns: Columns,
): Dialect {
  const isSet = (key: string, value: string, ansi = dialect.ansi): boolean =>
    conf[`spark.sql.${key}`]?.trim().toLowerCase() === value && ansi === dialect.ansi;
  const flags = new Set(dialect.flags);
  for (const [key, value, flag, isOn, ansi] of FOLLOWED) {
    if (isSet(key, value, ansi)) flags[isOn ? "add" : "delete"](flag);
  }
  const refused = REFUSED.filter(([key, value, , ansi]) => isSet(key, value, ansi));
  if (refused.length === 0) return { ...dialect, flags };

  const refusal = (key: string, part: string): Error =>
    columns.refusal(
      `has ${part} in its statement, whose answer hangs on ` +
        `spark.sql.${key}=${conf[`spark.sql.${key}`]}, and pipeport does not follow that`,
      "Unset it in the session, or compute that column before the pipeline.",
    );
  for (const [key, , test] of refused) {
    const [part] = (test instanceof RegExp && test.exec(statement)) || [];
    if (part) throw refusal(key, part);
  }
  return watched({ ...dialect, flags }, (use) => {
    const [key] = refused.find(([, , test]) => !(test instanceof RegExp) && test(use)) ?? [];
    if (key) throw refusal(key, /^(cast|literal)$/.test(use.name) ? `a ${use.name}` : use.name);
  });
}
