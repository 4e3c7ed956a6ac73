import { setImmediate as nextTurn } from "node:timers/promises";
import type { Clock } from "../../functions/mts/clock.ts";

interface Timer {
  at: number;
  action(): void;
}

/** Time that jumps from one timer to the next, so that a month of retries takes a moment. */
export class FakeClock implements Clock {
  #now: number;
  /** Latest first, so that the next timer is popped from the end. */
  readonly #timers: Timer[] = [];

  constructor(now: number) {
    this.#now = now;
  }

  now(): number {
    return this.#now;
  }

  after(ms: number, action: () => void): () => void {
    const timer = { at: this.#now + Math.max(0, Math.ceil(ms)), action };
    this.#timers.splice(this.#timers.findLastIndex((other) => other.at > timer.at) + 1, 0, timer);
    return () => {
      const index = this.#timers.lastIndexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  async advance(ms: number): Promise<void> {
    const until = this.#now + ms;
    do await nextTurn();
    while (this.#fireNext(until));
    this.#now = until;
  }

  /** Lets time pass until the promise settles. */
  async run<T>(promise: Promise<T>): Promise<T> {
    let settled = false;
    const watched = promise.finally(() => {
      settled = true;
    });
    watched.catch(() => undefined);
    for (await nextTurn(); !settled; await nextTurn()) {
      if (!this.#fireNext(Number.POSITIVE_INFINITY)) throw new Error("It hangs: no timer is left to wait for");
    }
    return watched;
  }

  #fireNext(until: number): boolean {
    const timer = this.#timers.at(-1);
    if (!timer || timer.at > until) return false;
    this.#timers.pop();
    this.#now = Math.max(this.#now, timer.at);
    timer.action();
    return true;
  }
}
