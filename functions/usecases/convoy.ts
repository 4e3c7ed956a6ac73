import type { Transaction } from "../domain/transaction.ts";
import { launch } from "./launch.ts";
import { IDS_PER_EXECUTION, type Ports } from "./ports.ts";

/** Lets transactions that are accepted together share executions. */
export class Convoy {
  readonly #ports: Ports;
  readonly #names = new Set<string>();
  readonly #aboard: Transaction[] = [];
  #current = { name: "", room: 0 };

  constructor(ports: Ports) {
    this.#ports = ports;
  }

  /** The execution for up to `count` more transactions. Each stores its name before the execution exists. */
  reserve(count: number): string {
    if (this.#current.room < count) {
      this.#current = { name: this.#ports.newId(), room: IDS_PER_EXECUTION };
      this.#names.add(this.#current.name);
    }
    this.#current.room -= count;
    return this.#current.name;
  }

  /** A repeat is left out: it is carried by the execution of the call that it repeats. */
  board(transactions: Transaction[]): void {
    this.#aboard.push(...transactions.filter(({ execution }) => execution !== undefined && this.#names.has(execution)));
  }

  /** Runs the work, then starts executions for whatever it committed, even if the rest of it failed. */
  static async carry<T>(ports: Ports, work: (convoy: Convoy) => Promise<T>): Promise<T> {
    const convoy = new Convoy(ports);
    try {
      return await work(convoy);
    } finally {
      await launch(ports, convoy.#aboard);
    }
  }
}
