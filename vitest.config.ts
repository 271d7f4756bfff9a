import { defineConfig } from "vitest/config";
import { FOLDERS, ROOT } from "./scripts/workspace.js";

export default defineConfig({
  resolve: {
    // Tests run the source, and not what was last built from it.
    alias: [
      ...Array.from(FOLDERS, ([name, folder]) => ({
        find: new RegExp(`^@pipeport/${name}(/[^/]+)?$`),
        replacement: `${ROOT}${folder}/src$1/index.ts`,
      })),
      { find: /^pipeport$/, replacement: `${ROOT}packages/cli/src/index.ts` },
    ],
  },
  test: {
    include: ["packages/**/src/**/*.test.ts", "test/**/*.test.ts"],
    // These need more than Node, and have commands of their own.
    exclude: ["test/browser", "test/install", "**/node_modules"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
