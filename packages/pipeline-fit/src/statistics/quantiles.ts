/** A value that stands for `count` neighbours, and whose rank may be up to `doubt` higher. */
interface Sample {
  readonly value: number;
  readonly count: number;
  readonly doubt: number;
}

const BATCH = 50_000;
const CROWDED = 10_000;

/**
 * Quantiles by Greenwald and Khanna's summary, in the batches in which Spark builds it over one
 * partition. Exact quantiles would be easier, but from 500 rows they are not Spark's.
 */
export function approximateQuantiles(
  values: Float64Array,
  shares: readonly number[],
  relativeError: number,
): number[] {
  let samples: Sample[] = [];
  for (let start = 0; start < values.length; start += BATCH) {
    const batch = values.slice(start, start + BATCH).sort();
    samples = inserted(samples, batch, start, relativeError);
    if (batch.length === BATCH && samples.length >= CROWDED) {
      samples = thinned(samples, 2 * relativeError * (start + BATCH));
    }
  }
  samples = thinned(samples, 2 * relativeError * values.length);

  const widest = samples.reduce((most, { count, doubt }) => Math.max(most, count + doubt), 0);
  const slack = Math.floor(widest / 2);
  const last = samples[samples.length - 1];
  return shares.map((share) => {
    if (share <= relativeError) return samples[0].value;
    if (share >= 1 - relativeError) return last.value;
    const wanted = Math.ceil(share * values.length);
    let rank = 0;
    for (const { value, count, doubt } of samples) {
      rank += count;
      if (rank + doubt - slack <= wanted && wanted <= rank + slack) return value;
    }
    return last.value;
  });
}

function inserted(
  known: readonly Sample[],
  batch: Float64Array,
  seen: number,
  relativeError: number,
): Sample[] {
  const merged: Sample[] = [];
  let next = 0;
  batch.forEach((value, at) => {
    while (next < known.length && known[next].value <= value) merged.push(known[next++]);
    const isExtreme = merged.length === 0 || (next === known.length && at === batch.length - 1);
    const doubt = isExtreme ? 0 : Math.floor(2 * relativeError * (seen + at + 1));
    merged.push({ value, count: 1, doubt });
  });
  return merged.concat(known.slice(next));
}

/** Folds each sample into the next higher while their span is below `limit`. The lowest stays. */
function thinned(samples: readonly Sample[], limit: number): Sample[] {
  const kept = samples.slice(-1);
  for (let at = samples.length - 2; at >= 0; at--) {
    const higher = kept[kept.length - 1];
    const count = samples[at].count + higher.count;
    if (at > 0 && count + higher.doubt < limit) kept[kept.length - 1] = { ...higher, count };
    else kept.push(samples[at]);
  }
  return kept.reverse();
}
