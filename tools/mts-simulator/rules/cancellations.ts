import type Fraction from "fraction.js";
import type { Verdict } from "../codes.ts";
import { ASSUMED, CANCELLATION, PROCESSED } from "../codes.ts";
import type { Leg } from "../messages/ticket.ts";
import type { Cancellation } from "../messages/transactions.ts";
import type { Bet, Book, Ticket } from "./book.ts";
import { addressedBets, betIdOf, presumeBets } from "./book.ts";
import { shareOf } from "./cashouts.ts";
import { ONE } from "./odds.ts";
import { decidedByFeed, refusedAsLate } from "./standing.ts";

const BETTOR_REQUEST: number = 101;
const LIVE_PRODUCT: string = "1";

export const CANCELLATION_REASONS: ReadonlyMap<number, { partial: boolean; acknowledged: boolean }> = new Map([
  [BETTOR_REQUEST, { partial: true, acknowledged: true }],
  [103, { partial: true, acknowledged: true }],
  [104, { partial: false, acknowledged: true }],
  [105, { partial: false, acknowledged: true }],
  [301, { partial: false, acknowledged: false }],
  [302, { partial: false, acknowledged: false }],
]);

export function cancel(book: Book, cancellation: Cancellation): Verdict {
  const { details } = cancellation;
  const betId: string | undefined = betIdOf(details);
  const ticket: Ticket | undefined = book.tickets.get(details.ticketId);
  if (!ticket?.placement && book.settings.unknownTickets === "reject") return CANCELLATION.unknownTicket;
  if (!CANCELLATION_REASONS.has(details.code)) return CANCELLATION.reasonNotEnabled;
  const mayBePartial = book.settings.partialReasons === "any" || CANCELLATION_REASONS.get(details.code)?.partial;
  if ("percentage" in details && !mayBePartial) return CANCELLATION.partialNotAllowed;

  if (!ticket?.placement) {
    const unseen: Ticket = book.open(details.ticketId);
    return apply(book, unseen, presumeBets(unseen, betId), cancellation);
  }
  if (ticket.placement.signature !== details.ticketSignature) return ASSUMED.wrongSignature;
  if (details.type === "reoffer") return apply(book, ticket, [], cancellation);
  if (!ticket.placement.accepted) return CANCELLATION.unknownTicket;

  const bets: Bet[] = addressedBets(ticket, betId);
  if (bets.length === 0) return CANCELLATION.unknownBet;
  const standing: Bet[] = bets.filter((bet) => bet.closed?.as !== "cancelled");
  if (standing.length === 0) return CANCELLATION.alreadyCancelled;
  if (standing.some((bet) => bet.closed || decidedByFeed(book, ticket, bet) || refusedAsLate(book, [bet]))) {
    return CANCELLATION.alreadySettled;
  }
  if (standing.some((bet) => bet.cancelledShare?.gt(shareOf(details)))) return CANCELLATION.percentageLowered;
  const fault: Verdict | undefined =
    details.code === BETTOR_REQUEST ? bettorFault(book, ticket.placement.at, standing) : undefined;
  return fault ?? apply(book, ticket, standing, cancellation);
}

function bettorFault(book: Book, placedAt: number, bets: Bet[]): Verdict | undefined {
  const { liveCancellations, cancelWindowMs } = book.settings;
  if (!liveCancellations && bets.some((bet) => bet.legs.some(isLive))) return CANCELLATION.liveSelection;
  return cancelWindowMs !== null && book.now() - placedAt > cancelWindowMs ? CANCELLATION.timeOver : undefined;
}

function isLive(leg: Leg): boolean {
  return leg.type === "uf" ? leg.productId === LIVE_PRODUCT : leg.outcome.startsWith("ext-live:");
}

function apply(book: Book, ticket: Ticket, bets: Bet[], { cancellationId, details }: Cancellation): Verdict {
  ticket.applied.push({ operation: "ticket-cancel", id: cancellationId ?? null });
  // Turning down a reoffer withdraws MTS's suggestion, not a bet.
  if (details.type === "reoffer") return PROCESSED;
  const share: Fraction = shareOf(details);
  if (betIdOf(details) === undefined) ticket.cancelledShare = share;
  for (const bet of bets) {
    bet.cancelledShare = share;
    if (share.equals(ONE)) bet.closed = { as: "cancelled", at: book.now() };
  }
  return PROCESSED;
}
