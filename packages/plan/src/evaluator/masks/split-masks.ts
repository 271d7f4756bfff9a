/**
 * For `masked-trees.ts`: the rows of a block that go left at each split. A value is ranked once
 * among its slot's thresholds, and so sets one bit. The splits' masks are unions of those.
 */

import type { Split } from "../../nodes/tree.js";
import { type RankGrid, rankGrid } from "./rank-grid.js";

/** The masks of one slot's splits. */
interface Tests {
  readonly atMost: Map<number, number>;
  readonly atMostOrNan: Map<number, number>;
  readonly among: Map<string, { readonly mask: number; readonly members: readonly number[] }>;
}

/** A slot's value sets its row in the mask of its bound. */
interface Ranking extends RankGrid {
  readonly slot: number;
  readonly masks: Int32Array;
}

export class SplitMasks {
  readonly #tests = new Map<number, Tests>();
  readonly rankings: Ranking[] = [];
  /** Pairs of masks, in order. The first takes in the second. */
  readonly unions: number[] = [];

  /** `end` is the number of the first mask that is not taken. */
  constructor(public end: number) {}

  maskOf(split: Split): number {
    let tests = this.#tests.get(split.slot);
    if (!tests) {
      tests = { atMost: new Map(), atMostOrNan: new Map(), among: new Map() };
      this.#tests.set(split.slot, tests);
    }
    if (!("members" in split)) {
      return this.#maskIn(split.nanGoesLeft ? tests.atMostOrNan : tests.atMost, split.threshold);
    }
    const key = split.members.join();
    const known = tests.among.get(key) ?? { mask: this.end++, members: split.members };
    tests.among.set(key, known);
    return known.mask;
  }

  /** Follows the last `maskOf`. */
  close(): void {
    const unread = this.end++;
    // The kernel makes at least one union.
    this.unions.push(unread, unread);
    for (const [slot, { atMost, atMostOrNan, among }] of this.#tests) {
      const nan = this.end++;
      // A member has a rank to itself: above the double before it, and at most itself.
      const members = [...among.values()].flatMap((set) => set.members);
      const cuts = [...atMost.keys(), ...atMostOrNan.keys(), ...members, ...members.map(before)];
      const sorted = Float64Array.from(new Set(cuts.filter((cut) => !Number.isNaN(cut)))).sort();
      const grid = rankGrid(sorted);
      const masks = Int32Array.from(grid.bounds, (cut, rank) =>
        rank < sorted.length ? this.#maskIn(atMost, cut) : unread,
      );
      masks[grid.starts[0]] = nan;
      this.rankings.push({ ...grid, slot, masks });

      for (const { mask, members } of among.values()) {
        for (const member of members) this.unions.push(mask, this.#maskIn(atMost, member));
      }
      for (let rank = 1; rank < sorted.length; rank++)
        this.unions.push(masks[rank], masks[rank - 1]);
      for (const [threshold, mask] of atMostOrNan) {
        this.unions.push(mask, nan, mask, this.#maskIn(atMost, threshold));
      }
    }
  }

  #maskIn(masks: Map<number, number>, threshold: number): number {
    const mask = masks.get(threshold) ?? this.end++;
    masks.set(threshold, mask);
    return mask;
  }
}

/** The greatest double that is less than a whole number from 0. */
function before(member: number): number {
  return member === 0 ? -Number.MIN_VALUE : member * (1 - Number.EPSILON / 2);
}
