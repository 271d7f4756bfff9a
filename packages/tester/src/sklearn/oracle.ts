import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { JsonRecord } from "@pipeport/files";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** The methods of `oracles/sklearn/oracle.py`, in a Python that has the wheel's source on its path. */
export class SklearnOracle {
  readonly #python;
  readonly #lines;

  constructor(variables: NodeJS.ProcessEnv) {
    const PYTHONPATH = pathOf("../../../../integrations/python/src");
    const env = { ...variables, PYTHONPATH, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    this.#python = spawn("python", ["-B", pathOf("../../oracles/sklearn/oracle.py")], {
      env,
      stdio: ["pipe", "pipe", "ignore"],
    });
    this.#lines = createInterface({ input: this.#python.stdout })[Symbol.asyncIterator]();
  }

  async ask(method: "draw" | "sample" | "answer", params: object): Promise<JsonRecord> {
    this.#python.stdin.write(`${JSON.stringify({ do: method, ...params })}\n`);
    const { value, done } = await this.#lines.next();
    if (done) throw new Error("The scikit-learn oracle has stopped.");
    const reply = new JsonRecord(JSON.parse(value), "the oracle's reply");
    if (reply.has("error")) throw new Error(reply.string("error"));
    return reply;
  }

  stop(): void {
    this.#python.stdin.end();
  }
}
