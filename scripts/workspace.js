// The packages of the workspace.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The folder of each `@pipeport/NAME`, from the root. @type {ReadonlyMap<string, string>} */
export const FOLDERS = new Map(
  ["packages", "packages/engines"].flatMap((parent) =>
    readdirSync(`${ROOT}${parent}`)
      .filter((name) => existsSync(`${ROOT}${parent}/${name}/package.json`))
      .map((name) => [name, `${parent}/${name}`]),
  ),
);

const IMPORT = /(from |import\()"@pipeport\/([\w-]+)(\/[\w-]+)?"/g;

/**
 * A built file's text, with a relative path in the place of each `@pipeport/NAME`.
 * @param {string} text @param {string} file
 * @param {(folder: string) => string} builtIn Where a package's built files are.
 */
export function withRelativeImports(text, file, builtIn) {
  return text.replace(IMPORT, (_, keyword, name, inner = "") => {
    const target = join(builtIn(FOLDERS.get(name) ?? name), inner, "index.js");
    return `${keyword}"${relative(dirname(file), target).replaceAll("\\", "/")}"`;
  });
}
