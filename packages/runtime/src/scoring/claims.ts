/** The right to some work, in memory that threads share. Only the first to ask gets it. */
export type Claim = Int32Array;

export function newClaim(): Claim {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

export function takeClaim(claim: Claim): boolean {
  return Atomics.exchange(claim, 0, 1) === 0;
}
