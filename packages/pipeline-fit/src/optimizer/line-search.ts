/** The objective at a step of some length along one direction. */
interface Probe {
  readonly length: number;
  readonly value: number;
  readonly slope: number;
}

export type Line = (length: number) => Probe;

/** Wolfe's two constants: the share of the promised fall, and of the first slope, that will do. */
const [FALL, SLOPE] = [1e-4, 0.9];
const TRIES = 10;

function fallsTooLittle(start: Probe, { length, value }: Probe): boolean {
  return value > start.value + FALL * length * start.slope;
}

function isFlatEnough(start: Probe, { slope }: Probe): boolean {
  return Math.abs(slope) <= SLOPE * Math.abs(start.slope);
}

/** A length that meets the strong Wolfe conditions: Nocedal and Wright's algorithm 3.5. */
export function strongWolfe(line: Line, first: number): number | undefined {
  const start = line(0);
  if (start.slope > 0) return undefined;
  let [low, length] = [start, first];
  for (let tries = 0; tries < TRIES; tries++) {
    const probe = line(length);
    if (!Number.isFinite(probe.value)) {
      length /= 2;
      continue;
    }
    const hasRisen = tries > 0 && probe.value >= low.value;
    if (hasRisen || fallsTooLittle(start, probe)) return zoom(line, start, [low, probe]);
    if (isFlatEnough(start, probe)) return length;
    if (probe.slope >= 0) return zoom(line, start, [probe, low]);
    [low, length] = [probe, length * 1.5];
  }
  return undefined;
}

function zoom(line: Line, start: Probe, [low, high]: [Probe, Probe]): number | undefined {
  for (let tries = 0; tries < TRIES; tries++) {
    const length = low.length > high.length ? cubicLow(high, low) : cubicLow(low, high);
    if (Number.isNaN(length)) return undefined;
    const probe = line(length);
    if (fallsTooLittle(start, probe) || probe.value >= low.value) {
      high = probe;
      continue;
    }
    if (isFlatEnough(start, probe)) return length;
    if (probe.slope * (high.length - low.length) >= 0) high = low;
    low = probe;
  }
  return undefined;
}

/** Where the cubic through two probes is lowest, kept a tenth of the way from each. */
function cubicLow(left: Probe, right: Probe): number {
  const span = right.length - left.length;
  const bend = left.slope + right.slope - (3 * (right.value - left.value)) / span;
  const root = Math.sqrt(bend * bend - left.slope * right.slope);
  const back = (right.slope + root - bend) / (right.slope - left.slope + 2 * root);
  return right.length - span * Math.min(Math.max(back, 0.1), 0.9);
}

/**
 * Shrinks or grows a step until it meets the strong Wolfe conditions, or has had twenty tries.
 * Breeze judges the first try by `firstValue`, which is not the value there.
 */
export function backtrack(
  line: Line,
  first: number,
  firstValue: number,
  shrink: number,
): number | undefined {
  const start = line(0);
  let probe = { ...line(first), value: firstValue };
  for (let tries = 1; tries < 20; tries++) {
    const isShort = !fallsTooLittle(start, probe) && probe.slope < SLOPE * start.slope;
    const isLong = fallsTooLittle(start, probe) || probe.slope > -SLOPE * start.slope;
    if (!isShort && !isLong) break;
    const length = probe.length * (isShort ? 2.1 : shrink);
    if (length < 1e-10 || length > 1e10) return undefined;
    probe = line(length);
  }
  return probe.length;
}
