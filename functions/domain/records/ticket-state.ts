import type { Money } from "../pricing/money-schemas.ts";
import type { PayoutRules } from "../pricing/payout-rules.ts";
import type { BaseRecord, TransactionQueue } from "./base.ts";
import { type Bet, isOpen } from "./bet.ts";
import type { Bounds } from "./due.ts";
import type { Subject } from "./subject.ts";
import { type ClosingMessage, covers, type PartialClose, type Scope } from "./transaction-summary.ts";

export interface RegistrationState {
  at: number;
  placedAt?: number;
  /** The other times that repeats of the registration have given without force, in order. They dispute `placedAt`. */
  otherPlacedAt?: number[];
  /** A person has changed `placedAt`, so whether a bet came after a payout modifier is judged again. */
  isRedated?: boolean;
  signature: string;
  /** A digest of the ticket's bets, by which a repeated registration is known. */
  fingerprint: string;
  placement: "accepted" | "rejected" | "under-review";
}

/** What one cash-out added to those before it: the stake between the shares `from` and `upTo`, for `paid`. */
export interface CashoutStep extends Scope {
  sequence: number;
  from: string;
  upTo: string;
  paid: Money[];
  /** The price can have been struck this early, so later results do not count against it. */
  struckAt: number;
  /** What that stake was worth, if the results before then narrowed it. */
  worth?: Bounds;
}

/** Everything about a ticket that changes. Its stakes and selections never do, and are in its `Placement`. */
export interface TicketState extends BaseRecord<"ticket">, TransactionQueue {
  /** A message that carries its own signature can be sent for a ticket that is not registered, and has no bets yet. */
  registration?: RegistrationState;
  bets: Bet[];
  /** The most that a payout cap on the ticket allows its bets together. */
  capped?: Money[];
  /** When the last open bet closed. A resettlement does not move this time. */
  closedAt?: number;
  /** The messages that MTS has accepted and that still stand, oldest first. */
  closings: ClosingMessage[];
  partials: PartialClose[];
  /** For each bet, and for the ticket, the last accepted cash-out and any earlier one whose price is questioned. */
  cashoutSteps?: CashoutStep[];
  /** What the gateway has reported as owed to the bettor, and the part of that which is withheld. */
  booked: Money[];
  withheld: Money[];
  /** The rules that the bets were last priced under. Format 1 did not keep them. */
  rules?: PayoutRules;
  /** This is set while a reconciliation is owed. The sweep runs it if nothing else has by this time. */
  reconcileAt?: number;
}

export function betsIn(ticket: TicketState, scope: Scope): Bet[] {
  return ticket.bets.filter((bet) => covers(scope, bet));
}

export function positionsOf(ticket: TicketState, test: (bet: Bet, index: number) => boolean): number[] {
  return ticket.bets.flatMap((bet, index) => (test(bet, index) ? index : []));
}

export function withBets(ticket: TicketState, bets: Bet[]): TicketState {
  const isClosed = bets.length > 0 && !bets.some(isOpen);
  const closedAt = isClosed ? (ticket.closedAt ?? Math.max(...bets.map((bet) => bet.closedAt ?? 0))) : undefined;
  return { ...ticket, bets, closedAt };
}

export function nameOf({ subject }: { subject: Subject }, scope: Scope): string {
  const name = `ticket ${JSON.stringify(subject.id)}`;
  return scope.betId === undefined ? name : `bet ${JSON.stringify(scope.betId)} of ${name}`;
}
