import Fraction from "fraction.js";
import type { Verdict } from "../codes.ts";
import { ASSUMED, CASHOUT, LOOKUP, PROCESSED } from "../codes.ts";
import type { Operation } from "../messages/envelope.ts";
import type { Cashout, CashoutRequest } from "../messages/transactions.ts";
import type { Bet, Book, CashedOut, Ticket } from "./book.ts";
import { ACK_WINDOW_MS, addressedBets, betIdOf, presumeBets } from "./book.ts";
import type { Money } from "./money.ts";
import { exceeds, scale, sumPayouts } from "./money.ts";
import { ONE } from "./odds.ts";
import { ceilingOf, closedVerdict, decidedByFeed, isExternal, placementFault, refusedAsLate } from "./standing.ts";

export function shareOf(details: { type: string; percentage?: string }): Fraction {
  return details.percentage === undefined ? ONE : new Fraction(details.percentage);
}

export function cashOut(book: Book, operation: Operation, request: CashoutRequest): Verdict {
  const cashout: Cashout = request.type === "cashout" ? request : request.cashout;
  const { details } = cashout;
  const betId: string | undefined = betIdOf(details);
  const total: CashedOut = {
    share: shareOf(details),
    payout: sumPayouts(details.payout),
    id: cashout.cashoutId ?? null,
    at: book.now(),
  };
  const declined: boolean = request.type === "cashout-inform" && request.validation.rejected === true;
  const changesNothing: boolean = declined || request.type === "cashout-build";

  const ticket: Ticket | undefined = book.tickets.get(details.ticketId);
  if (!ticket?.placement) {
    if (book.settings.unknownTickets === "reject") return LOOKUP.unknownTicket;
    if (changesNothing) return PROCESSED;
    const unseen: Ticket = book.open(details.ticketId);
    return apply(book, unseen, presumeBets(unseen, betId), operation, cashout, total);
  }

  const bets: Bet[] = addressedBets(ticket, betId);
  const unusable: Verdict | undefined = placementFault(book, ticket.placement, details.ticketSignature);
  if (unusable) return unusable;
  if (bets.length === 0) return CASHOUT.unknownBet;
  if (declined) return PROCESSED;

  if (request.type === "cashout-build" || request.type === "cashout-placement") {
    if (book.settings.externalQuotes === "reject" && ticket.bets.some(isExternal)) return CASHOUT.externalContent;
    if (bets.every((bet) => decidedByFeed(book, ticket, bet))) return ASSUMED.alreadySettled;
  }
  const fault: Verdict | undefined = cashoutFault(book, ticket, bets, betId, total);
  if (fault) return fault;
  return changesNothing ? PROCESSED : apply(book, ticket, bets.filter(isCashable), operation, cashout, total);
}

/** A bet cashed out in full stays cashable, because the last request replaces the earlier ones. */
function isCashable(bet: Bet): boolean {
  return !bet.closed || bet.closed.as === "cashed-out";
}

function cashoutFault(
  book: Book,
  ticket: Ticket,
  bets: Bet[],
  betId: string | undefined,
  total: CashedOut,
): Verdict | undefined {
  if (!bets.some(isCashable)) return closedVerdict(bets);
  if (bets.every(isExternal) && refusedAsLate(book, bets)) return ASSUMED.tooLate;
  if (betId === undefined ? ticket.bets.some((bet) => bet.cashout) : ticket.cashout) return CASHOUT.levelsMixed;
  const previous: CashedOut | undefined = betId === undefined ? ticket.cashout : bets[0]?.cashout;
  const clash: Verdict | undefined = previous && clashWith(book, ticket, previous, total);
  if (clash) return clash;
  const ceiling: Money = scale(ceilingOf(ticket, bets), total.share);
  if ([...total.payout.keys()].some((currency) => !ceiling.has(currency))) return CASHOUT.foreignCurrency;
  return exceeds(total.payout, ceiling) ? CASHOUT.tooHigh : undefined;
}

function clashWith(book: Book, ticket: Ticket, previous: CashedOut, total: CashedOut): Verdict | undefined {
  const { unacknowledgedCashouts, equalPercentages, lowerCashouts } = book.settings;
  const mayLapse: boolean = unacknowledgedCashouts === "lapse" && total.at - previous.at > ACK_WINDOW_MS;
  if (mayLapse && !ticket.acks.some(({ id }) => id === previous.id)) return undefined;
  if (previous.share.gt(total.share)) return CASHOUT.percentageLowered;
  if (equalPercentages === "reject" && previous.share.equals(total.share)) return CASHOUT.percentageLowered;
  return lowerCashouts === "reject" && exceeds(previous.payout, total.payout) ? ASSUMED.switchedOff : undefined;
}

function apply(
  book: Book,
  ticket: Ticket,
  bets: Bet[],
  operation: Operation,
  cashout: Cashout,
  total: CashedOut,
): Verdict {
  if (betIdOf(cashout.details) === undefined) ticket.cashout = total;
  else for (const bet of bets) bet.cashout = total;
  for (const bet of bets) bet.closed = total.share.equals(ONE) ? { as: "cashed-out", at: book.now() } : undefined;
  ticket.applied.push({ operation, id: cashout.cashoutId ?? null });
  return PROCESSED;
}
