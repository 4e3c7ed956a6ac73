import type Fraction from "fraction.js";
import { groupBy } from "../group-by.ts";
import {
  amountIn,
  decimal,
  exact,
  exceeds,
  highest,
  isFarAbove,
  isPositive,
  isSameCurrency,
  lowest,
  type Money,
  ONE,
  partOf,
  totals,
  ZERO,
} from "../pricing/money.ts";
import { type Bet, isCashedOutOrCancelled, mostUnderItsRules } from "../records/bet.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { type ConfirmedMessage, covers, isPaidCashout, isTotal, type Scope } from "../records/transaction-summary.ts";
import { closingOf, isSettledAsAWhole, payoutOn } from "../tickets/accepted-messages.ts";
import { partialOn } from "../tickets/partials.ts";
import { bookedMessages, sumOf } from "./booked.ts";

// This check needs no result: whatever happened, a bet cannot be owed more than this.

/** More is booked for a bet, or for the ticket, than its cash-outs plus the most that the rest of it can return. */
export interface Excess extends Scope {
  bets: number[];
  booked: Money[];
  most: Money[];
}

interface Limit {
  /** The cash-out that has taken the largest share of the bet, and the most that this share can have been worth. */
  cashout?: { message: ConfirmedMessage; most: Money[] };
  rest: Money[];
}

const shareOf = ({ share = "1" }: ConfirmedMessage): Fraction => exact(share);

function limitOn(ticket: TicketState, index: number, informs: ConfirmedMessage[]): Limit {
  const bet = ticket.bets[index] as Bet;
  const closing = closingOf(ticket, index);
  // A cash-out may have been paid for a bet that the gateway had just settled by itself. If the ticket had other bets
  // open, it may have been for those alone, and `cashout-unclear` asks a person.
  const isAfterOwnSettlement = ({ sequence, betId }: ConfirmedMessage): boolean => {
    if (bet.computedSettlement === undefined || closing?.type !== "settlement" || sequence < closing.sequence)
      return false;
    return (
      betId !== undefined ||
      ticket.bets.every((_, other) => (closingOf(ticket, other)?.sequence ?? sequence) < sequence)
    );
  };
  const ofTicket = ticket.closings.filter((one) => one.type === "cashout" && one.betId === undefined);
  const isStillIn = (inform: ConfirmedMessage): boolean =>
    !closing ||
    closing.sequence > inform.sequence ||
    (isAfterOwnSettlement(inform) &&
      (inform.share === undefined || inform.betId !== undefined || ticket.bets.length === 1));
  const [cashout] = [
    ...ofTicket.filter(isAfterOwnSettlement),
    closing?.type === "cashout" ? closing : undefined,
    partialOn(ticket, "cashout", bet),
    ...informs.filter((inform) => covers(inform, bet) && isStillIn(inform)),
  ]
    .filter((message) => message !== undefined)
    .sort((a, b) => shareOf(b).compare(shareOf(a)));
  const cancellation = partialOn(ticket, "cancellation", bet);
  const cancelled = cancellation ? shareOf(cancellation) : ZERO;
  const cashedOut = lowest(cashout ? shareOf(cashout) : ZERO, ONE.sub(cancelled));
  const left = bet.status === "cancelled" ? ZERO : highest(ZERO, ONE.sub(cashedOut).sub(cancelled));
  const ceiling = mostUnderItsRules(bet);
  // Under `partials: including-paid`, a settlement repeats the stake that a partial cancellation has refunded.
  const repeatsRefund = (ticket.closings.findLast(isTotal) ?? closing)?.includesPaid && cancellation;
  return {
    cashout: cashout && { message: cashout, most: partOf(ceiling, cashedOut) },
    rest: [...partOf(ceiling, left), ...(repeatsRefund ? partOf(bet.staked ?? bet.maxPayout, cancelled) : [])],
  };
}

/** A cash-out counts at what was paid, up to the most that its share of the bets can have been worth. */
function mostOf(limits: Limit[]): Money[] {
  const cashouts = limits.flatMap(({ cashout }) => cashout ?? []);
  const paid = [...groupBy(cashouts, ({ message }) => message)].flatMap(([{ payout }, parts]) =>
    totals(parts.flatMap(({ most }) => most)).map(({ currency, amount }) => ({
      currency,
      amount: decimal(lowest(exact(amount), amountIn(payout, currency))),
    })),
  );
  return totals([...paid, ...limits.flatMap(({ rest }) => rest)]);
}

/** A ticket of several bets books each bet's own messages apart, so each can be above its own maximum. */
function excessesOfBets(ticket: TicketState, messages: ConfirmedMessage[], limits: Limit[]): Excess[] {
  if (ticket.bets.length === 1 || isSettledAsAWhole(ticket)) return [];
  return ticket.bets.flatMap(({ betId, correction }, index): Excess | [] => {
    const own = messages.filter((message) => message.betId === betId).flatMap(({ payout }) => payout);
    if (betId === undefined || own.length === 0) return [];
    const { cashout, rest } = limits[index] as Limit;
    // A ticket-level cash-out is booked apart from the bet, unless the bet's settlement repeats it.
    const isItsOwn = cashout?.message.betId !== undefined || closingOf(ticket, index)?.includesPaid;
    const booked = totals([...own, ...(correction?.gain ?? [])]);
    const most = mostOf([{ cashout: isItsOwn ? cashout : undefined, rest }]);
    return isFarAbove(booked, most) ? { betId, bets: [index], booked, most } : [];
  });
}

function mostOfTicket(ticket: TicketState, limits: Limit[]): Money[] {
  // A bet with its own settlement counts at that amount, so that its unused maximum cannot hide another bet's excess.
  const ofItsBets = mostOf(
    limits.map((limit, index): Limit => {
      const isSettledAlone =
        closingOf(ticket, index)?.betId !== undefined && !isCashedOutOrCancelled(ticket.bets[index] as Bet);
      const paid = isSettledAlone && !isSettledAsAWhole(ticket) && payoutOn(ticket, index);
      return paid && !exceeds(paid, totals(limit.rest)) ? { ...limit, rest: paid } : limit;
    }),
  );
  // The ticket's cap is taken to limit only what the bets return, so their cash-outs are allowed on top of it.
  const cashedOut = mostOf(limits.map(({ cashout }) => ({ cashout, rest: [] })));
  return ofItsBets.map(({ currency, amount }) => {
    const cap = ticket.capped?.find((one) => isSameCurrency(one.currency, currency));
    const underCap = cap ? exact(cap.amount).add(amountIn(cashedOut, currency)) : exact(amount);
    return { currency, amount: decimal(lowest(exact(amount), underCap)) };
  });
}

/** Returns an excess for each bet that has one. If none has, the ticket as a whole may. */
export function excessesOn(ticket: TicketState): Excess[] {
  const messages = ticket.registration && bookedMessages(ticket);
  const booked = messages && sumOf(ticket, messages).booked;
  if (!messages || !booked || !isPositive(booked)) return [];
  // An inform that is unknown, rejected or expired is listed as such. The others are paid, and have no item.
  const informs = [...ticket.queue, ...ticket.failures.filter(({ status }) => status === "withdrawn")]
    .filter(isPaidCashout)
    .map(({ effect, betId, sequence }) => ({ ...effect, betId, sequence }));
  const limits = ticket.bets.map((_, index) => limitOn(ticket, index, informs));
  const ofBets = excessesOfBets(ticket, messages, limits);
  if (ofBets.length > 0) return ofBets;
  const most = mostOfTicket(ticket, limits);
  const betId = ticket.bets.length === 1 ? ticket.bets[0]?.betId : undefined;
  return isFarAbove(booked, most) ? [{ betId, bets: [...ticket.bets.keys()], booked, most }] : [];
}
