import type Fraction from "fraction.js";
import type { Operation } from "../messages/envelope.ts";
import type { Result } from "../messages/fields.ts";
import type { FeedIds, FeedLeg, Leg, PlacedBet } from "../messages/ticket.ts";
import type { ModifierSettlement } from "../messages/transactions.ts";
import type { MtsSettings } from "../settings.ts";
import type { Money } from "./money.ts";

export const ACK_WINDOW_MS: number = 10_000;

/** The last cash-out request, whose share and amount are running totals. */
export interface CashedOut {
  share: Fraction;
  payout: Money;
  id: string | null;
  at: number;
}

export interface Bet {
  betId?: string;
  /** Absent on a ticket that was never placed here. */
  placed?: PlacedBet;
  legs: Leg[];
  /** When the default loss falls; only bets with external content have one. */
  deadline?: number;
  closed?: { as: "settled" | "cashed-out" | "cancelled"; at: number };
  payout?: Money;
  cashout?: CashedOut;
  cancelledShare?: Fraction;
}

export interface Ticket {
  ticketId: string;
  /** Absent on a ticket that was never placed here. */
  placement?: { accepted: boolean; signature: string; version: string; at: number };
  bets: Bet[];
  /** These three hold what was said of the ticket as a whole. */
  payout?: Money;
  cashout?: CashedOut;
  cancelledShare?: Fraction;
  modifiers: Map<string, ModifierSettlement[]>;
  applied: { operation: Operation; id: string | null }[];
  acks: { operation: Operation; id: string | null; acknowledged: boolean }[];
}

export interface FeedResult {
  result: Result;
  at: number;
}

export interface Promotion {
  tickets: Set<Ticket>;
  settlements: ModifierSettlement[];
}

/** Everything the simulated MTS knows about tickets, results and promotions. */
export class Book {
  readonly tickets: Map<string, Ticket> = new Map();
  readonly settings: MtsSettings;
  readonly now: () => number;
  readonly #results: Map<string, FeedResult> = new Map();
  readonly #promotions: Map<string, Promotion> = new Map();

  constructor(settings: MtsSettings, now: () => number) {
    this.settings = settings;
    this.now = now;
  }

  /** The ticket's record, begun empty if there is none. */
  open(ticketId: string): Ticket {
    const ticket: Ticket = this.tickets.get(ticketId) ?? {
      ticketId,
      bets: [],
      modifiers: new Map(),
      applied: [],
      acks: [],
    };
    this.tickets.set(ticketId, ticket);
    return ticket;
  }

  promotion(reference: string): Promotion {
    const promotion: Promotion = this.#promotions.get(reference) ?? { tickets: new Set(), settlements: [] };
    this.#promotions.set(reference, promotion);
    return promotion;
  }

  setResult(ids: FeedIds, result: Result): void {
    this.#results.set(outcomeKey(ids), { result, at: this.now() });
  }

  resultOf(leg: FeedLeg): FeedResult | undefined {
    return this.#results.get(outcomeKey(leg));
  }
}

/** The bets a message addresses on a ticket that was never placed here, which learns its bets from such messages. */
export function presumeBets(ticket: Ticket, betId: string | undefined): Bet[] {
  if (betId !== undefined && !ticket.bets.some((bet) => bet.betId === betId)) ticket.bets.push({ betId, legs: [] });
  return addressedBets(ticket, betId);
}

export function addressedBets(ticket: Ticket, betId: string | undefined): Bet[] {
  return betId === undefined ? ticket.bets : ticket.bets.filter((bet) => bet.betId === betId);
}

export function betIdOf(details: { type: string; betId?: string }): string | undefined {
  return details.betId;
}

function outcomeKey({ eventId, marketId, outcomeId, specifiers }: FeedIds): string {
  return JSON.stringify([eventId, marketId, outcomeId, specifiers?.split("|").sort()]);
}
