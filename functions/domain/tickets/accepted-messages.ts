import { type Money, totals } from "../pricing/money.ts";
import { awaitsAMessage, type Bet, type ClosedBet, closeBet, isCashedOutOrCancelled, nothing } from "../records/bet.ts";
import type { Movement } from "../records/history.ts";
import { positionsOf, type TicketState, withBets } from "../records/ticket-state.ts";
import {
  type ClosingMessage,
  type ConfirmedMessage,
  closesBets,
  covers,
  type Effect,
  isTotal,
  type TransactionSummary,
} from "../records/transaction-summary.ts";
import { withCashoutStep } from "./cashout-prices.ts";
import { partialOf } from "./partials.ts";
import { withTicketCashout } from "./unclear-cashouts.ts";

// This file tracks what MTS holds for a ticket: the messages that it has confirmed, and those that it may yet confirm.

export const CLOSES_AS: Record<Effect["type"], ClosedBet["status"] & Movement> = {
  settlement: "settled",
  loss: "lost",
  cashout: "cashed-out",
  cancellation: "cancelled",
};

/**
 * Returns the ticket as it stands once MTS has accepted the transaction. MTS is the authority, so nothing is checked
 * here. A transaction that is confirmed late never brings back figures that a newer one has replaced.
 */
export function applyAccepted(before: TicketState, summary: TransactionSummary, now: number): TicketState {
  const { effect, sequence, betId, at, basis, mustMatch, addedUp, includesPaid } = summary;
  if (!effect) return before;
  const ticket = {
    ...before,
    bets: withTicketCashout(before, summary),
    cashoutSteps: withCashoutStep(before, summary),
  };
  const { type, share, payout } = effect;
  if (share === undefined || (type !== "cashout" && type !== "cancellation")) {
    return applyClosing(ticket, { type, payout, sequence, betId, at, basis, mustMatch, addedUp, includesPaid }, now);
  }
  const earlier = partialOf(ticket, type, summary);
  if (earlier && earlier.sequence > sequence) return ticket;
  const others = ticket.partials.filter((other) => other !== earlier);
  const bets = ticket.bets.map((bet, index): Bet => {
    const wasClosed = (closingOf(ticket, index)?.sequence ?? sequence) < sequence;
    const { passedOver = [] } = bet;
    const isPassedOver = wasClosed && betId === undefined && ticket.bets.length > 1;
    const isFirst = !passedOver.some((other) => other.type === type);
    return isPassedOver && isFirst ? { ...bet, passedOver: [...passedOver, { type, earlier }] } : bet;
  });
  return { ...ticket, bets, partials: [...others, { type, share, payout, sequence, betId }] };
}

export function applyClosing(ticket: TicketState, message: Omit<ClosingMessage, "bets">, now: number): TicketState {
  const closing = { ...message, ...closedBy(ticket, message) };
  // A loss (-207) is MTS's reply and not a message that we sent, so it never outranks a message that is confirmed late.
  const isNewer = (other: ClosingMessage): boolean => other.sequence > closing.sequence && other.type !== "loss";
  const rivals = ticket.closings.filter((other) => restates(ticket, other, closing));
  const isIdle = closing.type === "loss" && (ticket.registration ? closing.bets.length === 0 : rivals.length > 0);
  const isOfItsBet = (other: ClosingMessage): boolean => ticket.bets.length <= 1 || other.betId !== undefined;
  if (isIdle || rivals.some((other) => isNewer(other) && isOfItsBet(other))) return ticket;

  // A newer ticket-level message cannot have closed a bet that this one had closed already.
  const kept = ticket.closings.flatMap((other) => {
    if (isNewer(other)) return { ...other, bets: other.bets.filter((index) => !closing.bets.includes(index)) };
    return restates(ticket, closing, other) ? [] : other;
  });
  const bets = ticket.bets.map((bet, index): Bet => {
    if (!closing.bets.includes(index)) return bet;
    const replacesCashout = bet.status === "cashed-out" && isTotal(closing) && ticket.bets.length > 1;
    const closed = {
      ...closeBet(bet, CLOSES_AS[closing.type], now),
      correction: undefined,
      pendingCorrection: undefined,
    };
    return replacesCashout ? { ...closed, wasCashedOut: true } : closed;
  });
  // A newer message that was a correction, or turns out to be one because it is left with no bets, is applied again.
  const correction = kept.find(
    (other) => isNewer(other) && closing.bets.length > 0 && (other.isCorrection || other.bets.length === 0),
  );
  const closings = [...kept.filter((other) => other !== correction), closing].sort((a, b) => a.sequence - b.sequence);
  const applied = withBets({ ...ticket, closings }, bets);
  return correction ? applyClosing(applied, correction, now) : applied;
}

/** Whether `closing` speaks for all the bets that `other` does, and so can replace it. */
function restates(ticket: TicketState, closing: ClosingMessage, other: ClosingMessage): boolean {
  const isSameMessage = closing.betId !== undefined || !ticket.registration || closing.type === other.type;
  if (closing.betId === other.betId && isSameMessage) return true;
  // An amount for one bet cannot replace an amount for a ticket of several bets.
  if (closing.betId !== undefined && other.payout.length > 0 && ticket.bets.length > 1) return false;
  return other.bets.length > 0 && other.bets.every((index) => closing.bets.includes(index));
}

function closedBy(
  ticket: TicketState,
  { type, betId, sequence }: ConfirmedMessage,
): Pick<ClosingMessage, "bets" | "isCorrection"> {
  const where = (test: (bet: Bet, index: number) => boolean): number[] =>
    positionsOf(ticket, (bet, index) => covers({ betId }, bet) && test(bet, index));
  // A modifier can raise a default loss, but MTS still has no settlement for that bet.
  const awaitsOne = (bet: Bet, index: number): boolean =>
    awaitsAMessage(bet) || (bet.external && bet.correction !== undefined && !closingOf(ticket, index));
  const wasUnsettled = (bet: Bet, index: number): boolean =>
    awaitsOne(bet, index) ||
    ticket.closings.some(
      (other) => other.sequence > sequence && other.betId === undefined && other.bets.includes(index),
    );
  if (type === "loss") {
    // A ticket-level rejection does not say which bet lost, so it closes one only when there is no choice.
    const candidates = where((bet, index) => bet.external && awaitsOne(bet, index));
    return { bets: candidates.length === 1 ? candidates : [] };
  }
  // MTS may still hold a bet open that only a -207 or a posted result has closed here.
  const mayBeOpen = (bet: Bet, index: number): boolean => {
    const closing = closingOf(ticket, index);
    return closing ? closing.type === "loss" : type !== "settlement" && !isCashedOutOrCancelled(bet);
  };
  // The message closes the unsettled bets. If there are none, it corrects the first later group that has any bets.
  const unsettled = where(wasUnsettled);
  if (unsettled.length > 0 || ticket.bets.length === 0) return { bets: unsettled, isCorrection: undefined };
  const choices = [
    where((bet) => type !== "settlement" && bet.status === CLOSES_AS[type]),
    where(mayBeOpen),
    where((bet) => !isCashedOutOrCancelled(bet)),
    where((bet) => bet.status !== "cancelled"),
  ];
  const bets = choices.find((some) => some.length > 0) ?? where(() => true);
  return { bets, isCorrection: (betId === undefined && ticket.bets.length > 1) || undefined };
}

/** Returns the ticket as it will be if MTS accepts all that is queued. New transactions are checked against this. */
export function projected(ticket: TicketState, now: number): TicketState {
  return ticket.queue.reduce((next, summary) => applyAccepted(next, summary, now), ticket);
}

/** Returns the unknown transactions that still matter, because no newer confirmed message has replaced them. */
export function stillUnknown(ticket: TicketState): TransactionSummary[] {
  const replaces = (newer: ConfirmedMessage, unknown: TransactionSummary): boolean => {
    if (newer.sequence <= unknown.sequence || !covers(newer, unknown)) return false;
    if (!closesBets(unknown)) return newer.type === unknown.effect?.type;
    // A ticket-level message closes the bets that are left, and does not say how the unknown transaction's bet ended.
    return newer.share === undefined && (newer.betId === unknown.betId || ticket.bets.length <= 1);
  };
  const messages = [...ticket.closings, ...ticket.partials];
  return ticket.unknown.filter((unknown) => !messages.some((newer) => replaces(newer, unknown)));
}

/** The transactions that may yet move money or close a bet. */
export function unconfirmed(ticket: TicketState): TransactionSummary[] {
  return [...ticket.queue, ...stillUnknown(ticket)].filter((summary) => summary.effect);
}

export function closingOf(ticket: TicketState, betIndex: number): ClosingMessage | undefined {
  return ticket.closings.findLast((closing) => closing.bets.includes(betIndex));
}

/** Whether a ticket-level settlement stands for several bets, so that they have one account between them. */
export function isSettledAsAWhole(ticket: TicketState): boolean {
  return ticket.bets.length > 1 && ticket.closings.some(isTotal);
}

/** Returns what the bet pays. The list is empty if that is unknown, as for a bet's part of a ticket-level amount. */
export function payoutOn(ticket: TicketState, betIndex: number): Money[] {
  const bet = ticket.bets[betIndex] as Bet;
  const closing = closingOf(ticket, betIndex);
  if (bet.correction) return bet.correction.payout;
  if (bet.external && (bet.status === "lost" || bet.status === "lost-by-default")) return nothing(bet);
  if (closing) return closing.betId !== undefined || ticket.bets.length === 1 ? totals(closing.payout) : [];
  const isClosedByResults = !bet.external && (bet.status === "settled" || bet.status === "lost");
  return isClosedByResults && bet.due.type === "known" ? bet.due.payout : [];
}
