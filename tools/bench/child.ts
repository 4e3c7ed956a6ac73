import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";

export type CommandLine = [program: string, ...args: string[]];

const KEPT_ERROR_CHARACTERS: number = 500;
/** Both runtimes take flags from the environment, and the comparison is of their defaults. */
const FLAG_VARIABLES: string[] = ["NODE_OPTIONS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"];

/** A process that speaks in lines of JSON. Each of ours exits when its input ends, so none outlives a killed parent. */
export class Child {
  readonly #name: string;
  readonly #lifeMs: number;
  readonly #process: ChildProcessWithoutNullStreams;
  readonly #lines: AsyncIterator<string>;
  readonly #closed: Promise<void>;
  #errors: string = "";

  constructor(name: string, [program, ...args]: CommandLine, lifeMs: number = 60_000) {
    const env: NodeJS.ProcessEnv = { ...process.env };
    for (const variable of FLAG_VARIABLES) delete env[variable];
    this.#name = name;
    this.#lifeMs = lifeMs;
    this.#process = spawn(program, args, { env, timeout: lifeMs, killSignal: "SIGKILL" });
    this.#lines = createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
    this.#closed = new Promise((resolve) => this.#process.once("close", () => resolve()));
    this.#process.on("error", (error: Error) => this.#note(error.message));
    this.#process.stdin.on("error", (error: Error) => this.#note(error.message));
    this.#process.stderr.on("data", (chunk: Buffer) => this.#note(chunk.toString()));
  }

  get pid(): number {
    if (this.#process.pid === undefined) throw new Error(`${this.#name} did not start`);
    return this.#process.pid;
  }

  async read<Answer>(): Promise<Answer> {
    const line: IteratorResult<string> = await this.#lines.next();
    if (!line.done) return JSON.parse(line.value) as Answer;
    await this.#closed;
    if (this.#process.killed) throw new Error(`${this.#name} did not finish within ${this.#lifeMs / 1000} s`);
    throw new Error(`${this.#name} ended early: ${this.#errors.trim()}`);
  }

  ask<Answer>(question: object): Promise<Answer> {
    this.#process.stdin.write(`${JSON.stringify(question)}\n`);
    return this.read();
  }

  stop(): Promise<void> {
    this.#process.kill("SIGKILL");
    return this.#closed;
  }

  #note(text: string): void {
    this.#errors = (this.#errors + text).slice(-KEPT_ERROR_CHARACTERS);
  }
}
