import type { Folder } from "@pipeport/files";
import type { SavedFiles } from "@pipeport/pipeline-model";
import { partText } from "./hadoop-text.js";
import { type JsonTexts, membersOf } from "./json-text.js";

/** Reads it all now, since the folder may be gone or replaced by the time of a save. */
export function keepOriginal(folder: Folder): SavedFiles {
  const names = folder.list().filter((name) => name !== "metadata");
  return { metadata: metadataText(folder), files: new Map(filesIn(folder, names)) };
}

export function savedMetadata(stage: Folder): JsonTexts {
  return membersOf(metadataText(stage));
}

function metadataText(stage: Folder): string {
  const folder = stage.folder("metadata");
  const parts = folder.list().filter((name) => name.startsWith("part-"));
  return parts.map((name) => partText(folder, name)).find((text) => text.trim()) ?? "{}";
}

function filesIn(folder: Folder, names = folder.list()): [string, Uint8Array][] {
  return names.flatMap((name): [string, Uint8Array][] =>
    folder.hasFolder(name)
      ? filesIn(folder.folder(name)).map(([path, bytes]) => [`${name}/${path}`, bytes])
      : [[name, folder.read(name)]],
  );
}
