// Installs the wheel beside the scikit-learn that is on the PATH, and runs its tests of `export`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { installWheel, succeeds } from "../../scripts/python-environment.js";

const PACKAGE = join(process.cwd(), "integrations/python");
const site = mkdtempSync(join(tmpdir(), "pipeport-"));
const env = { ...process.env, PYTHONPATH: [site, join(PACKAGE, "tests")].join(delimiter) };
installWheel(site, process.env);
const passes = succeeds(["python", "-B", "-m", "unittest", "--verbose", "test_sklearn"], env);
rmSync(site, { recursive: true, force: true });
process.exitCode = passes ? 0 : 1;
