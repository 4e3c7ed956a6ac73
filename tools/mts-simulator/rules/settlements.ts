import Fraction from "fraction.js";
import type { Verdict } from "../codes.ts";
import { ASSUMED, LOOKUP, PROCESSED, SETTLEMENT } from "../codes.ts";
import type { Payout } from "../messages/fields.ts";
import type { Settlement } from "../messages/transactions.ts";
import type { MtsSettings } from "../settings.ts";
import type { Bet, Book, CashedOut, Ticket } from "./book.ts";
import { addressedBets, betIdOf, presumeBets } from "./book.ts";
import type { Money } from "./money.ts";
import { credit, exceeds, isPositive, scale, sumMoney, sumPayouts } from "./money.ts";
import { ONE } from "./odds.ts";
import { lineCount } from "./payout.ts";
import {
  awaitsFeed,
  ceilingOf,
  closedVerdict,
  isExternal,
  lostOnFeed,
  placementFault,
  refusedAsLate,
} from "./standing.ts";

export function settle(book: Book, settlement: Settlement): Verdict {
  const { details } = settlement;
  const betId: string | undefined = betIdOf(details);
  const claimed: Money = sumPayouts(details.payout);
  if (!book.settings.externalContent) return SETTLEMENT.externalContentOff;

  const ticket: Ticket | undefined = book.tickets.get(details.ticketId);
  if (!ticket?.placement) {
    if (book.settings.unknownTickets === "reject") return LOOKUP.unknownTicket;
    const unseen: Ticket = book.open(details.ticketId);
    return apply(book, unseen, presumeBets(unseen, betId), settlement, claimed);
  }

  const bets: Bet[] = addressedBets(ticket, betId);
  const fault: Verdict | undefined =
    placementFault(book, ticket.placement, details.ticketSignature) ??
    settlementFault(book, ticket, bets, details.payout);
  if (fault) return fault;
  return apply(book, ticket, settleable(book, bets), settlement, claimed);
}

/** The bets that it closes, or else those whose settlement it replaces. */
function settleable({ settings }: Book, bets: Bet[]): Bet[] {
  const isCorrection: boolean =
    settings.resettlements === "accept" && bets.filter(isExternal).every(({ closed }) => closed);
  return bets.filter(({ closed }) => !closed || (isCorrection && closed.as === "settled"));
}

function settlementFault(book: Book, ticket: Ticket, bets: Bet[], payout: Payout[]): Verdict | undefined {
  if (bets.length === 0) return ASSUMED.unknownBet;
  const external: Bet[] = bets.filter(isExternal);
  if (external.length === 0) return SETTLEMENT.noExternalContent;
  const unsettled: Bet[] = settleable(book, external);
  if (unsettled.length === 0) return closedVerdict(external);
  if (refusedAsLate(book, bets)) return ASSUMED.tooLate;
  if (isSwitchedOff(book, ticket, external, payout)) return ASSUMED.switchedOff;
  if (isTooHigh(book, ticket, bets, payout)) return SETTLEMENT.tooHigh;
  if (isPositive(sumPayouts(payout)) && bets.every((bet) => lostOnFeed(book, ticket, bet))) return SETTLEMENT.legLost;
  return unsettled.some((bet) => awaitsFeed(book, bet)) ? SETTLEMENT.resultUnknown : undefined;
}

function isSwitchedOff({ settings }: Book, ticket: Ticket, bets: Bet[], payout: Payout[]): boolean {
  const isPartlySettled = (): boolean => bets.some(({ closed }) => closed) && bets.some(({ closed }) => !closed);
  return (
    (settings.withheld === "reject" && payout.some(({ type }) => type === "withheld")) ||
    (settings.ticketAfterBet === "reject" && isPartlySettled()) ||
    (settings.afterCashout === "reject" && bets.some((bet) => bet.cashout ?? ticket.cashout))
  );
}

function isTooHigh({ settings }: Book, ticket: Ticket, bets: Bet[], payout: Payout[]): boolean {
  if (settings.ceiling === "none") return false;
  const claimed: Money = sumPayouts(
    payout.filter(({ type }) => type !== "withheld" || settings.withheld === "counted"),
  );
  const ceiling: Money = sumMoney(bets.map((bet) => settlementCeiling(settings, ticket, bet)));
  return exceeds(claimed, ceiling, settings.ceiling === "exact");
}

function settlementCeiling(settings: MtsSettings, ticket: Ticket, bet: Bet): Money {
  let most: Money = ceilingOf(ticket, [bet]);
  if (bet.placed && settings.systems === "one-line") most = scale(most, ONE.div(lineCount(bet.placed)));
  for (const { type, currency, amount } of bet.placed?.stake ?? []) {
    const isKept: boolean = settings.ceiling === "winnings" || (settings.freeStakes === "kept" && type === "free");
    if (isKept) credit(most, currency, new Fraction(amount).neg());
  }
  const gone: CashedOut | undefined = bet.cashout ?? ticket.cashout;
  return gone && settings.afterCashout === "remainder" ? scale(most, ONE.sub(gone.share)) : most;
}

function apply(book: Book, ticket: Ticket, bets: Bet[], settlement: Settlement, claimed: Money): Verdict {
  const isOfTicket: boolean = settlement.details.type === "ticket";
  for (const bet of bets) {
    bet.closed ??= { as: "settled", at: book.now() };
    bet.payout = isOfTicket ? undefined : claimed;
  }
  if (isOfTicket) ticket.payout = claimed;
  ticket.applied.push({ operation: "ticket-ext-settlement", id: settlement.settlementId });
  return PROCESSED;
}
