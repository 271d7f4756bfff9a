import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../support/pipeport.js";

test("ONNX Runtime's telemetry is turned off before it loads", () => {
  const { ORT_DISABLE_TELEMETRY: _, ...env } = process.env;
  const program = `
    (await import("@pipeport/onnx-scorer")).loadOnnxRuntime();
    console.log(process.env.ORT_DISABLE_TELEMETRY);
    process.exit(0);`;
  const options = { env, cwd: `${ROOT}/packages/cli`, encoding: "utf8" } as const;
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", program], options).stdout).toBe(
    "1\n",
  );
});
