/** A real engine in a JVM, which answers a line of JSON with a line of JSON. */
import { type ChildProcessByStdio, execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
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
  /** Whether an export had to be told that NaN and null would be kept apart. */
  readonly needsSentinels?: boolean;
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
  return oracleOn(java, engine);
}

export function oracleOn(
  engine: ChildProcessByStdio<Writable, Readable, null>,
  name: string,
): Oracle {
  const lines = createInterface({ input: engine.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request) {
      engine.stdin.write(`${toJson(request)}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`The ${name} oracle has stopped.`);
      const reply = parseExactJson(value);
      if (isJsonObject(reply)) return reply;
      engine.kill();
      throw new Error(`The ${name} oracle has said: ${value.slice(0, 200)}`);
    },
    stop: () => engine.stdin.end(),
  };
}

/** Undefined where the engine turned the request down. */
export function answerIn({ error, version, schema, rows }: Reply): Answer | undefined {
  return !error && version && schema && rows ? { version, schema, rows } : undefined;
}
