import { createHash } from "node:crypto";
import type { Attribute } from "../model.js";
import { bytesOf, type Tensor } from "../tensor.js";

const known = new WeakMap<Tensor, string>();
const MOST_BYTES_AT_ONCE = 2 ** 30;

/** Text that two tensors share only if they hold the same bits. */
export function tensorPrint(value: Tensor): string {
  const { element, dims, data, external } = value;
  let print = known.get(value);
  if (!print) {
    const hash = createHash("sha256").update(
      JSON.stringify([element, dims, external && [...external]]),
    );
    const bytes = "buffer" in data ? bytesOf(data) : Buffer.from(JSON.stringify(data));
    for (let at = 0; at < bytes.length; at += MOST_BYTES_AT_ONCE)
      hash.update(bytes.subarray(at, at + MOST_BYTES_AT_ONCE));
    print = hash.digest("base64");
    known.set(value, print);
  }
  return print;
}

/** Whether two attributes hold the same value. Graphs, types and the like count as different. */
export function sameAttribute(a: Attribute, b: Attribute | undefined): boolean {
  if (a.kind !== b?.kind || a.exact?.join() !== b.exact?.join()) return false;
  if (a.kind === "tensor" && b.kind === "tensor")
    return tensorPrint(a.value) === tensorPrint(b.value);
  const [left, right] = [a.value, b.value].map((value): readonly unknown[] =>
    Array.isArray(value) ? value : [value],
  );
  return left.length === right.length && left.every((item, at) => Object.is(item, right[at]));
}
