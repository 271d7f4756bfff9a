import { nextDouble } from "@pipeport/plan";

const float = new Float32Array(1);

const floatBits = new Int32Array(float.buffer);

/** The highest double that is below a threshold once it is a float. So no input needs rounding. */
export function lastBelow(threshold: number): number {
  float[0] = threshold === 0 ? -(2 ** -149) : threshold;
  if (threshold !== 0) floatBits[0] += threshold > 0 ? -1 : 1;
  const middle = (float[0] + Math.min(threshold, 2 ** 128)) / 2;
  return Math.fround(middle) < threshold ? middle : nextDouble(middle, -1);
}

/** The highest double that is at or below a threshold once it is a float. */
export function lastAtMost(threshold: number): number {
  if (threshold === Infinity) return threshold;
  float[0] = threshold === 0 ? 0 : threshold;
  if (float[0] <= threshold) floatBits[0] += floatBits[0] < 0 ? -1 : 1;
  return lastBelow(float[0]);
}
