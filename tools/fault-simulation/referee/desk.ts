import { iso } from "../../../functions/domain/time.ts";
import type { AttentionItem, Message } from "../auditor/evidence.ts";
import type { Network } from "../cloud/network.ts";
import type { Caller } from "../sportsbook/caller.ts";
import { cashout, settlement } from "../sportsbook/messages.ts";
import { FORCE } from "../sportsbook/trader.ts";
import { type Day, euros } from "./day.ts";
import { returnOf, type TrueBet, type TruePick, type TrueTicket } from "./truth.ts";

interface Window {
  placedFrom?: string;
  placedUntil?: string;
}

interface Shown {
  windows?: Window[];
  disputedBy?: (Window & { result?: object })[];
}

export const isAboutAPrice = ({ reason }: AttentionItem): boolean => reason === "cashout-mispriced";

/** A desk that knows the truth. It acts only on what the attention list shows, as the item advises. */
export class Desk {
  readonly #caller: Caller;
  readonly #network: Network;
  readonly #day: Day;
  readonly #corrected: Set<TruePick> = new Set();

  constructor(caller: Caller, network: Network, day: Day) {
    this.#caller = caller;
    this.#network = network;
    this.#day = day;
  }

  /** Results come first, then unknown outcomes, cash-outs, settlements and amounts, since each can change what the next should be. */
  async work(listed: AttentionItem[]): Promise<void> {
    const undated: AttentionItem[] = listed.filter(({ detail }) => detail.includes('with "placedAt" and force'));
    if (undated.length > 0) return this.#redate(undated);
    // The counter did pay those prices, which is all that such an item asks. Nothing else is ever dismissed.
    for (const { id } of listed.filter(isAboutAPrice))
      await this.#caller.post("dismiss", `/v1/attention/${id}/dismiss`, { reason: "The counter paid that" });
    const items: AttentionItem[] = listed.filter((item) => !isAboutAPrice(item));
    const inQuestion = ({ reason, suggestedPayout }: AttentionItem): boolean =>
      reason === "result-disputed" || (["settlement-held", "result-changed"].includes(reason) && !suggestedPayout);
    const picks: TruePick[] = items
      .filter(inQuestion)
      .flatMap((item) => this.#betOf(item).legs.map(({ pick }) => pick))
      .filter((pick) => !this.#corrected.has(pick));
    const transactions: AttentionItem[] = items.filter(({ transactionId }) => transactionId);
    const urgent: AttentionItem[][] = [
      transactions.filter(({ reason }) => reason === "unknown"),
      transactions.filter(({ kind }) => kind === "cashout-inform"),
    ];
    const next: AttentionItem[] = urgent.find((some) => some.length > 0) ?? transactions;
    if (picks.length > 0) for (const pick of new Set(picks)) await this.#forceTheTruth(pick);
    else if (next.length > 0) for (const item of next) await this.#recover(item);
    else for (const item of items) await this.#settle(item);
  }

  #ticketOf({ ticketId }: AttentionItem): TrueTicket {
    return this.#day.tickets.find((ticket) => ticket.ticketId === ticketId) as TrueTicket;
  }

  #betOf(item: AttentionItem): TrueBet {
    const { bets } = this.#ticketOf(item);
    return bets.find(({ betId }) => betId === item.betId) ?? (bets[0] as TrueBet);
  }

  async #redate(items: AttentionItem[]): Promise<void> {
    for (const ticket of new Set(items.map((item) => this.#ticketOf(item)))) {
      const registration: object = { ...this.#day.registrations.get(ticket), placedAt: iso(ticket.placedAt) };
      await this.#caller.post("register", `/v1/tickets?${FORCE}`, registration);
    }
  }

  /** The desk takes back every window that the pages of the pick's keys show, and states those that are true. */
  async #forceTheTruth(pick: TruePick): Promise<void> {
    const { keys, outcome, endedAt, voided, withdrawals } = pick;
    const [resultKey] = keys;
    const shown: Window[] = [];
    for (const key of keys) {
      const { body } = await this.#caller.get<Shown>(`/v1/results/${encodeURIComponent(key)}`);
      const disputed = (body.disputedBy ?? []).filter((one) => one.result && (one.placedFrom ?? one.placedUntil));
      shown.push(...(body.windows ?? []), ...disputed);
    }
    const isLate: boolean = this.#day.tickets.some(({ placedAt }) => placedAt > endedAt);
    const voids: Window[] = [
      ...(voided ? [{ placedFrom: iso(voided.from), placedUntil: iso(voided.until) }] : []),
      ...(isLate ? [{ placedFrom: iso(endedAt + 1) }] : []),
    ];
    const wrong = shown
      .map(({ placedFrom, placedUntil }) => ({ placedFrom, placedUntil }))
      .filter(
        (other) => !voids.some((one) => one.placedFrom === other.placedFrom && one.placedUntil === other.placedUntil),
      );
    const statements: object[] = [
      { result: outcome },
      ...voids.map((window) => ({ result: { type: "void" }, ...window })),
      ...wrong.map((window) => ({ result: { type: "undecided" }, ...window })),
      ...withdrawals.map(({ until, deduction }) => ({ deduction, placedUntil: iso(until) })),
    ];
    await this.#caller.post("results", `/v1/results?${FORCE}`, {
      results: statements.map((one) => ({ resultKey, ...one })),
    });
    this.#corrected.add(pick);
  }

  async #recover(item: AttentionItem): Promise<void> {
    const url: string = `/v1/transactions/${item.transactionId}`;
    const { content } = (await this.#caller.get<{ content: Message }>(url)).body;
    const reason: string = "Asked Sportradar";
    if (item.reason === "unknown") {
      const status: string = this.#network.hasApplied(content) ? "accepted" : "rejected";
      await this.#caller.post("recover", `${url}/resolve`, { status, reason });
    } else if ((await this.#caller.post("recover", `${url}/retry`, { reason })).status >= 400) {
      await (content.cashout ? this.#informAgain(content) : this.#settle(item));
    }
  }

  #informAgain({ cashout: paid }: Message): Promise<unknown> {
    const { ticketId = "", betId, percentage, payout = [] } = paid?.details ?? {};
    return this.#caller.post(
      "submit",
      `/v1/cashouts?${FORCE}`,
      cashout("inform", this.#day.nextId(), { ticketId, betId, percentage }, payout),
    );
  }

  /** The desk trusts a suggested amount, and works one out only where the item has none. */
  #settle(item: AttentionItem): Promise<unknown> {
    const [{ ticketId, placedAt }, bet] = [this.#ticketOf(item), this.#betOf(item)];
    const payout = euros(item.suggestedPayout?.[0]?.amount ?? returnOf(bet, placedAt));
    return this.#caller.post(
      "submit",
      `/v1/settlements?${FORCE}`,
      settlement(this.#day.nextId(), { ticketId, betId: bet.betId }, payout),
    );
  }
}
