import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, messageOf } from "@pipeport/errors";
import type { AnyStageClass } from "@pipeport/pipeline-model";

/** The stage classes that these ES modules export. */
export async function loadPlugins(paths: readonly string[]): Promise<AnyStageClass[]> {
  const stages = new Set<AnyStageClass>();
  for (const path of paths) {
    const found = (await exportsOf(path)).filter(isStageClass);
    if (found.length === 0) {
      throw new InputError(
        `The plugin ${path} gives no stage. Export a class that defineStage made, or by default ` +
          "a function that takes the pipeport library and returns such classes.",
      );
    }
    for (const stage of found) stages.add(stage);
  }
  return [...stages];
}

async function exportsOf(path: string): Promise<unknown[]> {
  try {
    const { default: main, ...named } = await import(pathToFileURL(resolve(path)).href);
    // A plugin that is handed the library needs no installation of it beside itself.
    const isFactory = typeof main === "function" && !isStageClass(main);
    const given: unknown = isFactory ? await main(await import("./index.js")) : main;
    return [given, ...Object.values(named)].flat();
  } catch (error) {
    throw new InputError(`Cannot load the plugin ${path}: ${messageOf(error)}`);
  }
}

function isStageClass(value: unknown): value is AnyStageClass {
  return typeof value === "function" && "definition" in value;
}
