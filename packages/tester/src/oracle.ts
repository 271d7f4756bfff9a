/** A real engine in a JVM, which answers a line of JSON with a line of JSON. */
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { isJsonObject } from "@pipeport/files";
import { parseExactJson, toJson } from "@pipeport/table";

export type JsonRow = Readonly<Record<string, unknown>>;

/** An engine's columns, and for each row their cells or a `$status`. */
export interface Answer {
  readonly version: string;
  readonly schema: { readonly type?: string; readonly fields: readonly object[] };
  readonly rows: readonly JsonRow[];
}

export interface Reply extends Partial<Answer> {
  readonly error?: string;
  /** Which of some queries are well typed. */
  readonly valid?: readonly boolean[];
}

export interface Oracle {
  ask(request: object): Promise<Reply>;
  stop(): void;
}

export interface Jvm {
  /** The folder under `oracles/`. */
  readonly engine: "spark" | "flink";
  readonly main: string;
  /** The engine's jars. It is handed a scratch folder. */
  classPath(folder: string): readonly string[];
  /** The packages of `java.base` that the engine reaches into. */
  readonly opens: readonly string[];
  readonly options: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

export function sourcesOf(engine: Jvm["engine"]): string {
  return fileURLToPath(new URL(`../oracles/${engine}`, import.meta.url));
}

export function startOracle({ engine, main, classPath, opens, options, env }: Jvm): Oracle {
  const folder = mkdtempSync(join(tmpdir(), "pipeport-oracle-"));
  const path = [folder, ...classPath(folder)].join(delimiter);
  const source = ["-sourcepath", sourcesOf(engine), join(sourcesOf(engine), `${main}.java`)];
  execFileSync("javac", ["-nowarn", "-proc:none", "-cp", path, "-d", folder, ...source], {
    stdio: "pipe",
  });
  const words = [
    ...opens.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    ...["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", ...options],
    ...["-Dfile.encoding=UTF-8", `-Djava.io.tmpdir=${folder}`, "-cp", path, main],
  ];
  const java = spawn("java", words, { env, cwd: folder, stdio: ["pipe", "pipe", "ignore"] });
  java.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const lines = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request) {
      java.stdin.write(`${toJson(request)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`The ${engine} oracle has stopped.`);
      const reply = parseExactJson(value);
      if (isJsonObject(reply)) return reply;
      java.kill();
      throw new Error(`The ${engine} oracle has said: ${value.slice(0, 200)}`);
    },
    stop: () => java.stdin.end(),
  };
}

/** Undefined where the engine turned the request down. */
export function answerIn({ error, version, schema, rows }: Reply): Answer | undefined {
  return !error && version && schema && rows ? { version, schema, rows } : undefined;
}
