export interface StageName {
  readonly uid: string;
  readonly className: string;
  /** From 1, with nested pipelines laid flat. */
  readonly position: number;
  readonly of: number;
  readonly isModel: boolean;
}

/** "stage 2 of 4, HashingTF_3fa1," as the subject of a sentence. */
export function describeStage(stage: StageName | undefined): string {
  return stage ? `stage ${stage.position} of ${stage.of}, ${stage.uid},` : "the model";
}
