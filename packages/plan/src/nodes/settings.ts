/** What a save does not record, and an answer may hang on. */

import { InputError, quote, RefusalError } from "@pipeport/errors";
import { describeStage, type StageName } from "./stage-name.js";

export type Setting = "schema" | "timeZone" | "ansi";

export const REMEDIES: Readonly<Record<Setting, string>> = {
  schema: "Give the input columns' types with --schema.",
  timeZone: "Give the session's time zone with --time-zone, such as --time-zone UTC.",
  ansi: "Give --ansi or --no-ansi, as the session had spark.sql.ansi.enabled.",
};

/** A guard for the rows whose answer hangs on a setting that nothing has given. */
export interface OpenSetting {
  readonly needs: Setting;
  /** Follows the stage's name. */
  readonly reason: string;
  readonly stage?: StageName;
}

export function isOpenSetting<Guard extends Partial<OpenSetting>>(
  guard: Guard,
): guard is Guard & OpenSetting {
  return guard.needs !== undefined;
}

/** Names each setting once, so that one more run can give them all. */
export function settingsRefusal(guards: readonly Partial<OpenSetting>[]): RefusalError {
  const blockers = guards
    .filter(isOpenSetting)
    .filter(({ needs }, at, all) => all.findIndex((other) => other.needs === needs) === at)
    .map(({ needs, reason, stage }) => ({
      subject: describeStage(stage),
      cause: reason,
      remedy: REMEDIES[needs],
    }));
  return new RefusalError("use this model", blockers);
}

/** Reads each KEY=VALUE of `--conf`. Two settings have flags of their own. */
export function parseConf(pairs: readonly string[]): Record<string, string> {
  const entries = pairs.map((pair) => {
    const [, key, value] = /^([^=\s]+)\s*=(.*)$/s.exec(pair) ?? [];
    if (!key) throw new InputError(`--conf takes KEY=VALUE, not ${quote(pair)}.`);
    if (key === "spark.sql.ansi.enabled") throw new InputError(REMEDIES.ansi);
    if (key === "spark.sql.session.timeZone") throw new InputError(REMEDIES.timeZone);
    return [key, value];
  });
  return Object.fromEntries(entries);
}
