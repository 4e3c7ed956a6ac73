import { totals } from "../pricing/money.ts";
import type { Money } from "../pricing/money-schemas.ts";
import { type Bet, isCashedOutOrCancelled, resultHoldOn } from "../records/bet.ts";
import { type Bounds, type Due, UNDECIDED_DUE } from "../records/due.ts";
import { positionsOf, type TicketState } from "../records/ticket-state.ts";
import {
  type ClosingMessage,
  covers,
  isTotal,
  type MustMatch,
  overlap,
  type Scope,
  type TransactionSummary,
} from "../records/transaction-summary.ts";
import { closingOf, payoutOn, stillUnknown } from "../tickets/accepted-messages.ts";
import { basisOn, dueOn, isOutdated } from "../tickets/dues.ts";
import { boundsOfTotal, isOutside } from "./bounds.ts";

/** An amount for an account that MTS holds, or will hold if it accepts a settlement that is pending or unknown. */
export interface StatedAmount extends Scope {
  sequence: number;
  /** The positions of the bets that the amount is for. */
  bets: number[];
  amount: Money[];
  isConfirmed: boolean;
  /** What the bets are due now. This is not their account's due if a rejected ticket has repeated or missing ids. */
  due: Due;
  /** The bets are due what they were due when the amount was stated. */
  isDueUnchanged: boolean;
  mustMatch?: MustMatch;
  /** A result of one of the bets is in doubt, and is all that the bet waits for. */
  isResultHeld: boolean;
  /** This is set for an amount that cannot be right, whatever becomes of the legs that have no result. */
  bounds?: Bounds;
  /** For a ticket's total, this is what later payout modifiers add to the least that its bets return. */
  laterGain?: Money[];
}

type Message = ClosingMessage & { isConfirmed: boolean };

/** Lists the closing messages, confirmed or not, oldest first. A default loss counts once a modifier corrects it. */
function messagesOn(ticket: TicketState): Message[] {
  const defaultLosses = ticket.bets.flatMap(({ betId, external, correction }, index): ClosingMessage | [] =>
    external && correction && !closingOf(ticket, index)
      ? { type: "loss", payout: [], sequence: 0, at: 0, betId, bets: [index] }
      : [],
  );
  // An outdated computed settlement needs no person, because the gateway stops it as soon as it can.
  const pending = ticket.queue.filter((summary) => !isOutdated(ticket, summary));
  const underWay = [...pending, ...stillUnknown(ticket)].flatMap(({ effect, ...summary }) =>
    effect?.type === "settlement"
      ? { ...summary, ...effect, bets: positionsOf(ticket, (bet) => covers(summary, bet)) }
      : [],
  );
  return [
    ...[...defaultLosses, ...ticket.closings].map((message) => ({ ...message, isConfirmed: true })),
    ...underWay.map((message) => ({ ...message, isConfirmed: false })),
  ].sort((a, b) => a.sequence - b.sequence);
}

/** The settlements and losses of external bets that no newer message has replaced. */
export function statedAmounts(ticket: TicketState): StatedAmount[] {
  const messages = messagesOn(ticket);
  const ticketDue = messages.some(({ betId }) => betId === undefined) ? dueOn(ticket, {}) : UNDECIDED_DUE;

  return messages.flatMap((message, position): StatedAmount | [] => {
    const { type, sequence, isConfirmed } = message;
    const isShared = ticket.bets.length > 1 && (isTotal(message) || ticket.bets[0]?.betId === undefined);
    const bets = isShared ? [...ticket.bets.keys()] : message.bets;
    const betIndex = bets.find((index) => ticket.bets[index]?.external && !isCashedOutOrCancelled(ticket.bets[index]));
    if (betIndex === undefined || (type !== "settlement" && type !== "loss")) return [];

    const bet = ticket.bets[betIndex] as Bet;
    const betId = isShared ? undefined : bet.betId;
    const replacesIt = (newer: ClosingMessage): boolean =>
      (newer.betId === betId && (betId !== undefined || newer.type === "settlement" || newer.type === "loss")) ||
      ticket.bets.length === 1 ||
      (isTotal(newer) && ticketDue.type !== "undecided");
    if (messages.slice(position + 1).some(replacesIt)) return [];

    const isOfOneBet = isConfirmed && !isShared;
    const amount = isOfOneBet ? payoutOn(ticket, betIndex) : totals(message.payout);
    const { basis, ...scope } = isOfOneBet && bet.correction ? { basis: bet.correction.basis, betId } : message;
    const isConfirmedTotal = isShared && isConfirmed && isTotal(message);
    const gains = isConfirmedTotal ? ticket.bets.flatMap((one) => one.pendingCorrection?.gain ?? []) : [];
    const laterGain = gains.length > 0 ? totals(gains) : undefined;
    const isPartialAhead = (other: TransactionSummary): boolean =>
      other.effect?.share !== undefined && other.sequence < sequence && overlap(other, message);
    // A correction has its own basis, a settlement that MTS refused as lost is listed as a failure, and a partial
    // that is still ahead will move the due.
    const isExplained =
      (isOfOneBet && bet.correction !== undefined) ||
      ticket.failures.some((failed) => failed.sequence === sequence) ||
      ticket.queue.some(isPartialAhead);
    // `movedWhileHeld` is for an amount that a person chose for a held bet. Any other is listed while the hold lasts.
    const mayRestOnAHold = message.mustMatch !== "any-due" && !(isOfOneBet && bet.correction);
    const hasMovedSince = (index: number): boolean =>
      mayRestOnAHold && (ticket.bets[index]?.movedWhileHeld ?? -1) >= sequence;
    const due = isShared ? ticketDue : bet.due;
    const bounds = due.type === "undecided" && (isShared ? isTotal(message) && boundsOfTotal(ticket) : bet.bounds);
    return {
      betId,
      sequence,
      bets,
      amount,
      isConfirmed,
      due,
      isDueUnchanged: basisOn(ticket, scope) === basis && !(due.type === "undecided" && bets.some(hasMovedSince)),
      mustMatch: isExplained ? undefined : message.mustMatch,
      isResultHeld: bets.some((index) => ticket.bets[index]?.external && resultHoldOn(ticket.bets[index])),
      bounds: bounds && isOutside(bounds, amount) ? bounds : undefined,
      laterGain,
    };
  });
}
