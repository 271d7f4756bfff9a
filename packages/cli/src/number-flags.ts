import { InputError } from "@pipeport/errors";
import type { Options } from "yargs";

/** A flag that takes one number, 0 or more. yargs would make NaN of anything else. */
export function amount(name: string, describe: string) {
  const coerce = (given: number | number[]): number => {
    const value = Array.isArray(given) ? given[given.length - 1] : given;
    if (value >= 0) return value;
    throw new InputError(`--${name} takes a number that is 0 or more`);
  };
  return { type: "number", requiresArg: true, describe, coerce } as const satisfies Options;
}
