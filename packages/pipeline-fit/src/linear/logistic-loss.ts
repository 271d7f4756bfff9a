import type { Objective } from "../optimizer/minimize.js";
import { sum } from "../statistics/vectors.js";
import type { Design } from "./design.js";

export interface Instances {
  readonly design: Design;
  readonly labels: Float64Array;
  /** The weights, scaled to add up to 1. */
  readonly shares: Float64Array;
  readonly fitIntercept: boolean;
}

/**
 * The mean negative log-likelihood. A point holds `sets` runs of coefficients, each followed by its
 * intercept: one run for the binomial model, and else one for each class.
 */
export function logisticLoss(instances: Instances, sets: number): Objective {
  const { design, labels, fitIntercept } = instances;
  const { width } = design;
  const margins = Array.from({ length: sets }, () => new Float64Array(labels.length));
  return (x) => {
    margins.forEach((own, set) => {
      const run = x.subarray(set * (width + 1));
      design.margins(run.subarray(0, width), run[width], own);
    });
    const value = sets === 1 ? binomial(margins[0], instances) : multinomial(margins, instances);
    const gradient = new Float64Array(x.length);
    margins.forEach((slopes, set) => {
      const run = gradient.subarray(set * (width + 1));
      run.set(design.weightedSum(slopes));
      if (fitIntercept) run[width] = sum(slopes);
    });
    return { value, gradient };
  };
}

/** Gives the loss, and puts its slope in the place of each margin. */
function binomial(margins: Float64Array, { labels, shares }: Instances): number {
  let loss = 0;
  for (let row = 0; row < margins.length; row++) {
    const margin = margins[row];
    const odds = Math.exp(-Math.abs(margin));
    loss += shares[row] * (Math.log1p(odds) + (Math.max(margin, 0) - labels[row] * margin));
    margins[row] = shares[row] * ((margin > 0 ? 1 : odds) / (1 + odds) - labels[row]);
  }
  return loss;
}

/** As `binomial`, with a column of margins for each class. */
function multinomial(margins: readonly Float64Array[], { labels, shares }: Instances): number {
  let loss = 0;
  for (let row = 0; row < labels.length; row++) {
    let highest = -Infinity;
    for (const own of margins) highest = Math.max(highest, own[row]);
    const ofLabel = margins[labels[row]];
    const shortfall = highest - ofLabel[row];
    let total = 0;
    for (const own of margins) {
      own[row] = Math.exp(own[row] - highest);
      total += own[row];
    }
    loss += shares[row] * (Math.log(total) + shortfall);
    for (const own of margins) own[row] *= shares[row] / total;
    ofLabel[row] -= shares[row];
  }
  return loss;
}
