import type { EngineVersion } from "@pipeport/pipeline-model";

const [MAJOR, MINOR] = [4, 3];

/** The newest Spark that pipeport is tested with. */
export const NEWEST_SPARK = `${MAJOR}.${MINOR}`;

export function releaseWarnings(version: EngineVersion): string[] {
  if (version.isBefore(MAJOR, MINOR + 1)) return [];
  return [
    `The model was saved by ${version}, which is newer than any that pipeport was ` +
      "tested with. Check its answers with `pipeport verify --expected`.",
  ];
}
