import { HOUR_MS, iso, MINUTE_MS, SECOND_MS } from "../../../functions/domain/time.ts";
import type { FeedMessage } from "../auditor/evidence.ts";
import type { Caller } from "../sportsbook/caller.ts";
import { feedXml } from "../sportsbook/messages.ts";
import { RESULTS } from "../sportsbook/results-desk.ts";
import { FORCE } from "../sportsbook/trader.ts";
import { START, type World } from "../world.ts";
import type { Outcome, TruePick } from "./truth.ts";

const DELAYS_MS: readonly number[] = [0, 300, 3 * SECOND_MS, 2 * MINUTE_MS, 3 * HOUR_MS];

const UNDECIDED = { type: "undecided" } as const;
const [SCOUT, PREMATCH] = [1, 3];

/**
 * Tells the gateway of one pick: late, twice, out of order, wrongly at first, and from sources that disagree. The one
 * thing that they never do is date a false word after the true one.
 */
export class Sources {
  readonly #world: World;
  readonly #caller: Caller;
  readonly #pick: TruePick;

  constructor(world: World, caller: Caller, pick: TruePick) {
    this.#world = world;
    this.#caller = caller;
    this.#pick = pick;
  }

  /** A forced word is dated by its arrival, so a person's mistake must be in before the match ends. */
  async beforeTheEnd(): Promise<void> {
    const { dice } = this.#world;
    if (dice.chance(0.15)) await this.#post({ result: this.#rumour() }, FORCE);
    if (dice.chance(0.05)) await this.#post({ result: UNDECIDED }, FORCE);
  }

  /** Returns whether the true word has a date, without which nobody can tell that a bet was late. */
  afterTheEnd(): boolean {
    const { dice } = this.#world;
    const { feedEvent, outcome } = this.#pick;
    const isDated: boolean = feedEvent !== undefined || dice.chance(0.75);
    const feedVoidsMinutes: boolean = dice.chance(0.7);
    if (feedEvent) this.#byFeed(feedEvent, feedVoidsMinutes);
    if (isDated && (!feedEvent || dice.chance(0.3))) this.#bySupplier();
    if (!isDated) this.#world.spawn(() => this.#byTrader());
    else if (dice.chance(0.3)) this.#deliver(() => this.#post({ result: this.#rumour() }));
    if (dice.chance(0.15)) this.#deliver(() => this.#post({ result: outcome }, FORCE));
    if (!feedEvent || !feedVoidsMinutes) this.#postVoidedMinutes();
    this.#postWithdrawals();
    return isDated;
  }

  #rumour(): Outcome {
    return this.#world.dice.pick(RESULTS);
  }

  /** A false word is dated shortly before the true one, at the same moment, or so early that honest bets look late. */
  #earlier(): number {
    const { dice } = this.#world;
    return this.#pick.endedAt - dice.pick([0, 1, 500, 500, 500, dice.between(0, HOUR_MS / 2)]);
  }

  #bySupplier(): void {
    const { dice } = this.#world;
    for (let count: number = dice.pick([0, 0, 1, 2]); count > 0; count--)
      this.#say({ result: dice.chance(0.25) ? UNDECIDED : this.#rumour(), at: iso(this.#earlier()) });
    this.#say({ result: this.#pick.outcome, at: iso(this.#pick.endedAt) });
  }

  /** A trader gives no times, and forces a result that the gateway refuses. */
  async #byTrader(): Promise<void> {
    const { dice } = this.#world;
    for (const result of [...(dice.chance(0.4) ? [this.#rumour()] : []), this.#pick.outcome]) {
      await this.#world.sleep(dice.between(0, dice.pick(DELAYS_MS)));
      if ((await this.#post({ result })) === 409) await this.#post({ result }, FORCE);
    }
  }

  #byFeed(event: string, voidsMinutes: boolean): void {
    const { dice } = this.#world;
    const { outcome, endedAt, voided } = this.#pick;
    const send = (before: number, message: Omit<FeedMessage, "event" | "timestamp">): void => {
      const xml: string = feedXml({ ...message, event, timestamp: endedAt - before }, 1);
      this.#deliver(() => this.#caller.post("feed", "/v1/feed", xml));
    };
    const settle = (before: number, producer: number, certainty: number, result: Outcome): void =>
      send(before, { kind: "bet_settlement", producer, certainty, result });
    if (dice.chance(0.5)) settle(900, SCOUT, dice.pick([1, 1, 2]), dice.chance(0.6) ? outcome : this.#rumour());
    if (dice.chance(0.3)) settle(800, PREMATCH, 2, this.#rumour());
    if (dice.chance(0.3)) send(700, { kind: "rollback_bet_settlement", producer: dice.pick([SCOUT, PREMATCH]) });
    if (dice.chance(0.2)) {
      const window = this.#wrongMinutes();
      send(600, { kind: "bet_cancel", producer: SCOUT, window });
      send(500, { kind: "rollback_bet_cancel", producer: SCOUT, window: dice.chance(0.7) ? window : undefined });
    }
    if (voided && voidsMinutes) send(400, { kind: "bet_cancel", producer: SCOUT, window: voided });
    // A feed repeats itself, at times often enough for the gateway to keep a summary.
    for (let repeats: number = dice.pick([0, 0, 0, 1, 10]); repeats >= 0; repeats--)
      settle(-repeats, PREMATCH, 2, outcome);
  }

  #wrongMinutes(): { from: number; until: number } {
    const from: number = START - this.#world.dice.between(0, HOUR_MS);
    return { from, until: from + HOUR_MS / 3 };
  }

  #postVoidedMinutes(): void {
    const { voided, endedAt } = this.#pick;
    const within = ({ from, until }: { from: number; until: number }): object => ({
      placedFrom: iso(from),
      placedUntil: iso(until),
    });
    if (voided) this.#say({ result: { type: "void" }, ...within(voided), at: iso(endedAt) });
    if (!this.#world.dice.chance(0.15)) return;
    const wrong: object = within(this.#wrongMinutes());
    this.#say({ result: { type: "void" }, ...wrong, at: iso(this.#earlier()) });
    this.#say({ result: UNDECIDED, ...wrong, at: iso(endedAt) });
  }

  #postWithdrawals(): void {
    const { dice } = this.#world;
    const { withdrawals, outcome, endedAt } = this.#pick;
    for (const { until, deduction } of withdrawals) {
      const window = { placedUntil: iso(until) };
      // An older integration posts a Rule 4 as a win with a void factor, and for the winner only.
      if (outcome.type === "win" && dice.chance(0.25)) {
        this.#say({ result: { type: "win", voidFactor: deduction }, ...window, at: iso(endedAt) });
        continue;
      }
      if (dice.chance(0.3)) this.#say({ deduction: dice.pick(["0", "0.05"]), ...window, at: iso(this.#earlier()) });
      this.#say({ deduction, ...window, at: iso(endedAt) });
    }
  }

  #say(statement: object): void {
    this.#deliver(() => this.#post(statement));
  }

  #deliver(send: () => Promise<unknown>): void {
    const world: World = this.#world;
    const { clock, dice } = world;
    for (let times: number = dice.pick([1, 1, 2]); times > 0; times--)
      clock.after(dice.between(0, dice.pick(DELAYS_MS)), () => world.spawn(send));
  }

  async #post(statement: object, query: string = ""): Promise<number> {
    const results: object[] = [{ resultKey: this.#world.dice.pick(this.#pick.keys), ...statement }];
    return (await this.#caller.post("results", `/v1/results?${query}`, { results })).status;
  }
}
