import type { Verdict } from "../codes.ts";
import { ASSUMED, LOOKUP } from "../codes.ts";
import type { FeedLeg } from "../messages/ticket.ts";
import type { Bet, Book, Ticket } from "./book.ts";
import type { Money } from "./money.ts";
import { sumMoney } from "./money.ts";
import type { Knowledge } from "./payout.ts";
import { canWin, payoutOf } from "./payout.ts";

export type BetStatus = "open" | "settled" | "lost" | "lost-by-default" | "cashed-out" | "cancelled";

export function isExternal(bet: Bet): boolean {
  return bet.deadline !== undefined;
}

export function feedLegs(bet: Bet): FeedLeg[] {
  return bet.legs.filter((leg) => leg.type === "uf");
}

export function knowledgeOf(book: Book, ticket: Ticket): Knowledge {
  return { modifiers: ticket.modifiers, resultOf: (leg) => book.resultOf(leg)?.result };
}

/** Modifiers raise the ceiling; results and partial cash-outs or refunds do not lower it. */
export function ceilingOf(ticket: Ticket, bets: readonly Bet[]): Money {
  return sumMoney(bets.flatMap((bet) => (bet.placed ? [payoutOf(bet.placed, { modifiers: ticket.modifiers })] : [])));
}

export function awaitsFeed(book: Book, bet: Bet): boolean {
  return feedLegs(bet).some((leg) => !book.resultOf(leg));
}

export function lostOnFeed(book: Book, ticket: Ticket, bet: Bet): boolean {
  if (!bet.placed || !feedLegs(bet).some((leg) => book.resultOf(leg))) return false;
  return !canWin(bet.placed, knowledgeOf(book, ticket));
}

/** Whether results alone have closed the bet, which MTS does without any message. */
export function decidedByFeed(book: Book, ticket: Ticket, bet: Bet): boolean {
  if (!bet.placed) return false;
  return (!isExternal(bet) && !awaitsFeed(book, bet)) || lostOnFeed(book, ticket, bet);
}

export function statusOf(book: Book, ticket: Ticket, bet: Bet): BetStatus {
  if (bet.closed) return bet.closed.as;
  if (decidedByFeed(book, ticket, bet)) return lostOnFeed(book, ticket, bet) ? "lost" : "settled";
  return pastDeadline(book, [bet]) ? "lost-by-default" : "open";
}

/** When the bet stopped being open; Infinity while it still is. */
export function closingTime(book: Book, ticket: Ticket, bet: Bet): number {
  if (bet.closed) return bet.closed.at;
  if (decidedByFeed(book, ticket, bet)) return Math.max(...feedLegs(bet).map((leg) => book.resultOf(leg)?.at ?? 0));
  return bet.deadline !== undefined && pastDeadline(book, [bet]) ? bet.deadline : Number.POSITIVE_INFINITY;
}

/** Bets addressed together have the latest of their deadlines. */
function pastDeadline(book: Book, bets: readonly Bet[]): boolean {
  const deadlines: number[] = bets.flatMap((bet) => bet.deadline ?? []);
  return deadlines.length > 0 && book.now() > Math.max(...deadlines);
}

export function refusedAsLate(book: Book, bets: readonly Bet[]): boolean {
  return book.settings.lateSettlements === "reject" && pastDeadline(book, bets);
}

/** Why a settlement or cash-out cannot use this placement, if it cannot. */
export function placementFault(
  { settings }: Book,
  placement: NonNullable<Ticket["placement"]>,
  signature: string,
): Verdict | undefined {
  if (!placement.accepted) return LOOKUP.rejectedTicket;
  if (placement.version !== "3.0") return LOOKUP.oldFormat;
  return placement.signature === signature || settings.wrongSignatures === "accept"
    ? undefined
    : ASSUMED.wrongSignature;
}

export function closedVerdict(bets: readonly Bet[]): Verdict {
  if (bets.every((bet) => bet.closed?.as === "cancelled")) return ASSUMED.alreadyCancelled;
  return bets.every((bet) => bet.closed?.as === "cashed-out") ? ASSUMED.alreadyCashedOut : ASSUMED.alreadySettled;
}
