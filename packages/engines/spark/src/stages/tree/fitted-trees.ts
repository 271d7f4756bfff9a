/** A node of a tree as Spark fitted it. */
export interface FittedNode {
  /** This and `impurity` are read only of a leaf. */
  readonly prediction: number;
  readonly impurity: number;
  /** The weight of each class; or, for regression, the weight, the sum and the sum of squares. */
  readonly stats: readonly number[];
  readonly split?: FittedSplit;
}

export interface FittedSplit {
  readonly gain: number;
  readonly featureIndex: number;
  /** The threshold alone, or the categories that go left. */
  readonly values: readonly number[];
  /** -1 for a threshold. */
  readonly numCategories: number;
  readonly left: FittedNode;
  readonly right: FittedNode;
}

export interface FittedTrees {
  readonly numFeatures: number;
  readonly roots: readonly FittedNode[];
  readonly weights: readonly number[];
}
