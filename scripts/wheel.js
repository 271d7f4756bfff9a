// `npm run wheel`: writes the Python package to out/.
import { succeeds } from "./python-environment.js";

const python = process.platform === "win32" ? "python" : "python3";
const pip = [python, "-m", "pip", "wheel", "--quiet", "--no-deps"];
process.exitCode = succeeds([...pip, "-w", "out", "integrations/python"]) ? 0 : 1;
