import { setTimeout as sleep } from "node:timers/promises";
import { MessageChannel, Worker } from "node:worker_threads";
import { issueKey } from "../../functions/domain/api-key.ts";
import { saveKey } from "../../functions/ledger/key-ring.ts";
import type { Job, NextRound } from "../../functions/usecases/job.ts";
import type { Lane } from "../../functions/usecases/ports.ts";
import { JOBS_PER_INVOCATION } from "../../lib/delivery.ts";
import { resolveSettings, type Settings } from "../../lib/settings.ts";
import { MemoryTimetable } from "../testbed/memory-timetable.ts";
import type { Aws, Instance, ThreadData } from "./function-thread.ts";
import { MeteredStore } from "./metered-store.ts";
import { remote, serve } from "./remote.ts";

type Round = Omit<Job, "taskToken">;

/** Stands in for AWS around the production code: the table, the workflows, the queue and Lambda's scaling. */
export class Cloud {
  readonly settings: Settings;
  readonly store = new MeteredStore();
  readonly api: Instance;
  /** Added to every AWS call. */
  latencyMs = 10;
  /** While set, executions are noted and not run. */
  held?: { lane: Lane; name: string; ids: string[] }[];
  usage = { states: 0, executions: 0, jobs: 0, bookings: 0, requests: 0, invocations: 0, functionMs: 0 };

  readonly #timetable = new MemoryTimetable();
  readonly #threads: { worker: Worker; instance: Instance }[] = [];
  readonly #queue: { job: Round; done(next: NextRound | undefined): void }[] = [];
  readonly #idle: Record<"queued" | "direct", Instance[]> = { queued: [], direct: [] };
  readonly #running = new Set<Promise<void>>();

  /** Production settings. Without a simulator nothing is sent. `warm` is how many senders each lane starts with. */
  constructor(simulator?: { wsUrl: string; authUrl: string }, warm: { queued?: number; direct?: number } = {}) {
    const { wsUrl = "ws://127.0.0.1", authUrl = "http://127.0.0.1" } = simulator ?? {};
    this.settings = resolveSettings({ operatorId: 9985, environment: "production", wsUrl, authUrl });
    void saveKey(this.store, issueKey("bench", "write", "0", 0).key);
    this.api = this.newInstance();
    if (!simulator) this.held = [];
    else
      this.#idle.queued = Array.from({ length: warm.queued ?? this.settings.senderConcurrency }, () =>
        this.newInstance(),
      );
    this.#idle.direct = Array.from({ length: warm.direct ?? 0 }, () => this.newInstance());
  }

  newInstance(): Instance {
    const [invocations, aws] = [new MessageChannel(), new MessageChannel()];
    const workerData: ThreadData = { settings: this.settings, invocations: invocations.port2, aws: aws.port2 };
    const worker = new Worker(new URL("function-thread.ts", import.meta.url), {
      workerData,
      transferList: [invocations.port2, aws.port2],
    });
    serve(aws.port1, this.#aws());
    const instance = remote<Instance>(invocations.port1);
    this.#threads.push({ worker, instance });
    return instance;
  }

  /** Throws unless the API takes it. */
  async post<T>(url: string, body: unknown): Promise<T> {
    this.usage.requests += 1;
    const answer = await this.#invoke(() => this.api.request({ method: "POST", url, body }));
    if (answer.status >= 300) throw new Error(`${url} answered ${answer.status}: ${answer.body}`);
    return JSON.parse(answer.body);
  }

  /** Runs the executions that were held. */
  release(): void {
    const held = this.held ?? [];
    this.held = undefined;
    for (const { lane, name, ids } of held) this.#start(lane, name, ids);
  }

  async drained(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  /** Also waits until every thread has started. */
  async loggedBytes(): Promise<number> {
    const counts = await Promise.all(this.#threads.map(({ instance }) => instance.loggedBytes()));
    return counts.reduce((total, count) => total + count, 0);
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map(({ worker }) => worker.terminate()));
  }

  #aws(): Aws {
    const slow =
      <Input extends unknown[], Output>(call: (...input: Input) => Promise<Output>) =>
      async (...input: Input): Promise<Output> => {
        await this.#pause(0.5);
        const output = await call(...input);
        await this.#pause(0.5);
        return output;
      };
    const booking = <T>(result: T): T => {
      this.usage.bookings += 1;
      return result;
    };
    const { store } = this;
    return {
      get: slow((keys) => store.get(keys)),
      range: slow((range) => store.range(range)),
      listed: slow((range) => store.listed(range)),
      due: slow((range) => store.due(range)),
      commit: slow((writes) => store.commit(writes)),
      putAll: slow((rows) => store.putAll(rows)),
      extend: slow((length, earliest, latest) => booking(this.#timetable.extend(length, earliest, latest))),
      restart: slow((length, start) => booking(this.#timetable.restart(length, start))),
      start: slow(async (lane, name, ids) => this.#start(lane, name, ids)),
      isRunning: slow(async () => true),
    };
  }

  async #pause(calls = 1): Promise<void> {
    if (this.latencyMs > 0) await sleep(calls * this.latencyMs);
  }

  async #invoke<T>(work: () => Promise<T>): Promise<T> {
    const started = performance.now();
    const result = await work();
    this.usage.invocations += 1;
    this.usage.functionMs += performance.now() - started;
    return result;
  }

  #start(lane: Lane, name: string, ids: string[]): void {
    if (this.held) {
      this.held.push({ lane, name, ids });
      return;
    }
    const execution = this.#execute(lane, { execution: name, ids, round: 1 }).finally(() =>
      this.#running.delete(execution),
    );
    this.#running.add(execution);
  }

  async #execute(lane: Lane, first: Round): Promise<void> {
    this.usage.executions += 1;
    for (let job = first; ; ) {
      this.usage.states += 1;
      await this.#pause();
      const next = await (lane === "direct" ? this.#direct(job) : this.#queued(job));
      if (!next) return;
      // "Read what is left" and "Back off".
      this.usage.states += 2;
      await sleep(next.waitSeconds * 1000);
      job = { ...job, ...next };
    }
  }

  /** The last pause is the callback to the workflow. */
  #deliver(sender: Instance, jobs: Round[]): Promise<(NextRound | undefined)[]> {
    return this.#invoke(() => sender.deliver(jobs).finally(() => this.#pause()));
  }

  async #direct(job: Round): Promise<NextRound | undefined> {
    const sender = this.#idle.direct.shift() ?? this.newInstance();
    const [next] = await this.#deliver(sender, [job]);
    this.#idle.direct.push(sender);
    return next;
  }

  #queued(job: Round): Promise<NextRound | undefined> {
    this.usage.jobs += 1;
    return new Promise((done) => {
      this.#queue.push({ job, done });
      setImmediate(() => this.#poll());
    });
  }

  async #poll(): Promise<void> {
    const sender = this.#queue.length > 0 ? this.#idle.queued.pop() : undefined;
    if (!sender) return;
    const messages = this.#queue.splice(0, JOBS_PER_INVOCATION);
    await this.#pause();
    const rounds = await this.#deliver(
      sender,
      messages.map(({ job }) => job),
    );
    for (const [index, { done }] of messages.entries()) done(rounds[index]);
    this.#idle.queued.push(sender);
    await this.#poll();
  }
}
