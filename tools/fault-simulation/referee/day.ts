import Fraction from "fraction.js";
import { DAY_MS, HOUR_MS, iso, MINUTE_MS, SECOND_MS } from "../../../functions/domain/time.ts";
import type { Message, PlacedBet } from "../auditor/evidence.ts";
import type { Caller } from "../sportsbook/caller.ts";
import { cashout, type Payout, placement, ROUTE_OF, settlement } from "../sportsbook/messages.ts";
import { RESULTS } from "../sportsbook/results-desk.ts";
import { START, type World } from "../world.ts";
import { Sources } from "./sources.ts";
import { returnOf, type TrueBet, type TruePick, type TrueTicket } from "./truth.ts";

const ODDS: readonly string[] = ["2", "2.05", "3.333", "7.77"];
const DEDUCTIONS: readonly string[] = ["0.1", "0.25", "0.45", "0.6"];
const PAUSES_MS: readonly number[] = [0, 300, 3 * SECOND_MS, 2 * MINUTE_MS, 10 * MINUTE_MS];

export const euros = (amount: Fraction | string): Payout => [{ type: "cash", currency: "EUR", amount: `${amount}` }];

/** Draws what truly happens in one run, and has the platform, the counter and the sources tell the gateway. */
export class Day {
  readonly tickets: TrueTicket[] = [];
  /** What the platform registered for each ticket, without its placement time. */
  readonly registrations: Map<TrueTicket, object> = new Map();
  readonly #world: World;
  readonly #caller: Caller;
  /** The platform and the counter use a `submit` key, and people a `write` key. */
  readonly #platform: Caller;
  #picks: number = 0;
  #messages: number = 0;

  constructor(world: World, caller: Caller, platform: Caller) {
    this.#platform = platform;
    this.#world = world;
    this.#caller = caller;
  }

  async play(): Promise<void> {
    const world: World = this.#world;
    const { clock, dice } = world;
    const picks: TruePick[] = Array.from({ length: dice.between(1, 3) }, (_, index) =>
      this.#pick(index > 0 && dice.chance(0.6)),
    );
    const sources: Sources[] = picks.map((pick) => new Sources(world, this.#caller, pick));
    const ended: PromiseWithResolvers<void> = Promise.withResolvers();
    for (let count: number = dice.between(1, 3); count > 0; count--)
      world.spawn(() => this.#trade(this.#ticket(picks, START - dice.between(0, HOUR_MS)), ended.promise));
    if (dice.chance(0.2)) world.spawn(() => this.#pauseDelivery());

    await Promise.all(sources.map((source) => source.beforeTheEnd()));
    await world.sleep(dice.between(SECOND_MS, MINUTE_MS));
    for (const pick of picks) pick.endedAt = clock.now();
    ended.resolve();
    const areDated: boolean[] = sources.map((source) => source.afterTheEnd());
    if (areDated.includes(false) || !dice.chance(0.25)) return;
    await world.sleep(dice.between(SECOND_MS, 5 * MINUTE_MS));
    await this.#trade(this.#ticket(picks, clock.now()), ended.promise);
  }

  #pick(isSportradars: boolean): TruePick {
    const { dice } = this.#world;
    const ownKey: string = `pick-${++this.#picks}`;
    const feedEvent: string | undefined = isSportradars ? `sr:match:${this.#picks}` : undefined;
    const byIds: string = `uf/${feedEvent}/1/2`;
    const outcome: TruePick["outcome"] = dice.pick(RESULTS);
    const from: number = START - dice.between(0, HOUR_MS);
    return {
      keys: feedEvent ? (dice.chance(0.5) ? [ownKey, byIds] : [byIds]) : [ownKey],
      feedEvent,
      outcome: outcome.type === "win" && !feedEvent && dice.chance(0.15) ? { ...outcome, odds: "1.8" } : outcome,
      endedAt: Number.POSITIVE_INFINITY,
      voided: dice.chance(0.2) ? { from, until: from + HOUR_MS / 2 } : undefined,
      withdrawals: dice
        .some(DEDUCTIONS, dice.pick(feedEvent ? [0, 0, 0, 1] : [0, 0, 1, 1, 2]))
        .map((deduction, index) => ({
          until: START - index * 20 * MINUTE_MS - dice.between(0, 15 * MINUTE_MS),
          deduction,
        })),
    };
  }

  /** Each bet has the first pick, which is external, so that the gateway and not MTS settles it. */
  #ticket([external, ...others]: TruePick[], placedAt: number): TrueTicket {
    const { dice } = this.#world;
    const bets: TrueBet[] = Array.from({ length: dice.pick([1, 1, 2]) }, (_, index) => {
      const stake: Fraction = new Fraction(dice.between(500, 9999), 100);
      const share: string | undefined = dice.chance(0.3) ? dice.pick(["1", "1", "0.5", "0.9"]) : undefined;
      return {
        betId: `b${index}`,
        stake: `${stake}`,
        legs: [external as TruePick, ...dice.some(others, dice.between(0, others.length))].map((pick) => ({
          pick,
          odds: dice.pick(ODDS),
        })),
        cashout: share ? { share, paid: `${stake.mul(share).mul("1.3").floor(2)}` } : undefined,
      };
    });
    const ticket: TrueTicket = { ticketId: `T${this.tickets.length + 1}`, placedAt, bets };
    this.tickets.push(ticket);
    return ticket;
  }

  async #trade(ticket: TrueTicket, ended: Promise<void>): Promise<void> {
    const { dice } = this.#world;
    const { ticketId, placedAt } = ticket;
    // Without result keys the gateway cannot check an amount, so the platform alone settles such a ticket, and rightly.
    const hasKeys: boolean = dice.chance(0.85);
    const bets: PlacedBet[] = ticket.bets.map(({ betId, stake, legs }) => ({
      betId,
      stakes: [{ type: "cash", currency: "EUR", amount: stake }],
      legs: legs.map(
        ({
          pick: {
            keys: [resultKey],
            feedEvent,
          },
          odds,
        }) => (hasKeys ? { odds, resultKey, feedEvent } : { odds }),
      ),
      deadline: START + 30 * DAY_MS,
    }));
    await this.#pause();
    const registration = {
      request: placement({ ticketId, bets }, "gateway"),
      reply: { status: "accepted", signature: "c2ln" },
    };
    this.registrations.set(ticket, registration);
    // Now and then the platform gives a wrong placement time too, before or after the true one.
    const times: number[] = dice.chance(0.1) ? dice.some([placedAt, START - dice.between(0, HOUR_MS)], 2) : [placedAt];
    for (const time of times)
      await this.#caller.post("register", "/v1/tickets", { ...registration, placedAt: iso(time) });

    const play = async (bet: TrueBet): Promise<void> => {
      const target = { ticketId, betId: bet.betId };
      await this.#pause();
      if (bet.cashout) {
        const percentage: string | undefined = bet.cashout.share === "1" ? undefined : bet.cashout.share;
        await this.#send(cashout("inform", this.nextId(), { ...target, percentage }, euros(bet.cashout.paid)));
      }
      if (bet.cashout?.share === "1" || (hasKeys && dice.chance(0.75))) return;
      await ended;
      await this.#pause();
      const wrong: string = dice.pick(["0", bet.stake, `${new Fraction(bet.stake).mul(2)}`]);
      await this.#send(
        settlement(this.nextId(), target, euros(hasKeys && dice.chance(0.6) ? wrong : returnOf(bet, placedAt))),
      );
    };
    await Promise.all(ticket.bets.map(play));
  }

  /** A pause leaves the gateway's own settlements unsent while cash-outs come in. */
  async #pauseDelivery(): Promise<void> {
    await this.#caller.post("control", "/v1/delivery/pause", { reason: "Checking our feed" });
    await this.#world.sleep(this.#world.dice.between(0, 20 * MINUTE_MS));
    await this.#caller.post("control", "/v1/delivery/resume", { reason: "The feed is sound" });
  }

  nextId(): string {
    return `id-${++this.#messages}`;
  }

  #pause(): Promise<void> {
    const { dice } = this.#world;
    return this.#world.sleep(dice.between(0, dice.pick(PAUSES_MS)));
  }

  #send(message: Message): Promise<unknown> {
    return this.#platform.post("submit", ROUTE_OF[message.type] as string, message);
  }
}
