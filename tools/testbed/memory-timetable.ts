import type { Booking, Timetable } from "../../functions/mts/pacer.ts";

export class MemoryTimetable implements Timetable {
  #bookedUntil = 0;

  async extend(length: number, earliest: number, latest: number): Promise<Booking> {
    return this.#book(this.#bookedUntil >= earliest && this.#bookedUntil <= latest, this.#bookedUntil, length);
  }

  async restart(length: number, start: number): Promise<Booking> {
    return this.#book(this.#bookedUntil <= start, start, length);
  }

  #book(allowed: boolean, start: number, length: number): Booking {
    if (!allowed) return { bookedUntil: this.#bookedUntil };
    this.#bookedUntil = start + length;
    return { start };
  }
}
