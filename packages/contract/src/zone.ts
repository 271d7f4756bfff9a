import { isDeepStrictEqual } from "node:util";
import { InputError } from "@pipeport/errors";
import { sessionZone } from "@pipeport/table";
import type { Contract } from "./contract.js";

/** A file computes in its own zone, so it cannot give the answers of a session in another. */
export function checkZone(
  contract: Contract | undefined,
  asked: string | undefined,
  source: string,
): void {
  const own = contract?.timeZone;
  if (own === undefined || asked === undefined || own === asked) return;
  if (isDeepStrictEqual(sessionZone(own).history(), sessionZone(asked).history())) return;
  throw new InputError(
    `${source} was converted for the time zone ${own}, and not ${asked}. ` +
      "Leave --time-zone out, or convert the model again with it.",
  );
}
