import { groupBy } from "../group-by.ts";
import { isPositive } from "../pricing/money.ts";
import { type Bet, isOpenAndExternal } from "../records/bet.ts";
import type { Due } from "../records/due.ts";
import type { RegistrationState, TicketState } from "../records/ticket-state.ts";
import { covers, type Failure, overlap, type Scope, type TransactionSummary } from "../records/transaction-summary.ts";
import { isSettledAsAWhole, unconfirmed } from "../tickets/accepted-messages.ts";
import { basisOn, dueOn } from "../tickets/dues.ts";
import { confirmedOn, unreportedCashout } from "../tickets/failures.ts";
import { checkAgainstLedger } from "../transactions/submission.ts";
import { owedOn } from "./booked.ts";
import { isSettledByMts } from "./modifier-corrections.ts";
import { type AmountToSettle, settlementOf } from "./settle.ts";
import { type StatedAmount, statedAmounts } from "./stated-amounts.ts";
import type { HoldCause } from "./steps.ts";

export type AccountBet = Bet & {
  /** The bet's place in its ticket. */
  position: number;
  /** The bet is on Sportradar's content and no message has closed it, so MTS settles it itself. */
  isSettledByMts: boolean;
};

/**
 * An account is what one amount is for. Each bet that has an id is an account. Bets without ids can only be settled
 * together, so they share one, which has no `betId`. It holds all that `decide` needs to know.
 */
export interface Account extends Scope {
  bets: AccountBet[];
  due: Due;
  atMts: {
    /** The pending and unknown transactions that may yet close these bets or move their money. */
    unconfirmed: TransactionSummary[];
    /** The amounts that MTS holds for these bets, or will hold if it accepts them. */
    amounts: StatedAmount[];
    /** A cash-out that the bettor has been paid, and that MTS does not hold. */
    unreportedCashout?: Failure;
    /** The last settlement that failed, if the bets are due what they were then, or if it had a withheld part. */
    failedSettlement?: Failure;
  };
  ticket: {
    /** A settlement that names no bet is for all of these. */
    bets: Bet[];
    placement?: RegistrationState["placement"];
    /** A ticket-level settlement covers several bets, so they share one amount. */
    isSettledAsAWhole: boolean;
    /** The ticket's accepted messages cannot be added up, so nothing more can be booked. */
    isTotalUnclear: boolean;
    /** MTS has accepted a message under a bet id that the ticket does not have, so it may be about any of its bets. */
    hasUnknownBet: boolean;
  };
  /** Why a settlement at the due could not be submitted now. */
  obstacle?: HoldCause;
}

export function accountsOf(ticket: TicketState, now: number): Account[] {
  const bets = ticket.bets.map((bet, position) => ({
    ...bet,
    position,
    isSettledByMts: isSettledByMts(ticket, position),
  }));
  const [underWay, amounts] = [unconfirmed(ticket), statedAmounts(ticket)];
  const ofTicket = {
    bets,
    placement: ticket.registration?.placement,
    isSettledAsAWhole: isSettledAsAWhole(ticket),
    isTotalUnclear: owedOn(ticket) === undefined,
    hasUnknownBet: confirmedOn(ticket).some((message) => !bets.some((bet) => covers(message, bet))),
  };

  const groups = groupBy(bets, ({ betId }) => betId);
  // A ticket-level total over bets that have ids is one more account, which has an amount but no bets of its own.
  if (!groups.has(undefined) && amounts.some(({ betId }) => betId === undefined)) groups.set(undefined, []);

  return [...groups].map(([betId, own]) => {
    const scope = { betId };
    const due = dueOn(ticket, scope);
    const atMts = {
      unconfirmed: underWay.filter((summary) => overlap(summary, scope)),
      amounts: amounts.filter((amount) => amount.betId === betId),
      unreportedCashout: unreportedCashout(ticket, scope),
      failedSettlement: failedSettlement(ticket, scope, due),
    };
    const mayBeSettled = due.type === "known" && atMts.unconfirmed.length === 0 && own.some(isOpenAndExternal);
    const obstacle = mayBeSettled ? obstacleTo(ticket, { betId, payout: due.payout }, now) : undefined;
    return { betId, bets: own, due, atMts, ticket: ofTicket, obstacle };
  });
}

function failedSettlement(ticket: TicketState, scope: Scope, due: Due): Failure | undefined {
  const isAsDue = (failed: Failure): boolean =>
    !failed.isResolved && failed.basis !== undefined && failed.basis === basisOn(ticket, failed);
  // A computed settlement states only cash, so it would pay out the part that the caller's had withheld.
  const withholds = ({ effect }: Failure): boolean =>
    isPositive(due.payout ?? []) && isPositive(effect?.payout.filter(({ type }) => type === "withheld") ?? []);
  return ticket.failures.findLast(
    (failed) => failed.effect?.type === "settlement" && covers(failed, scope) && (isAsDue(failed) || withholds(failed)),
  );
}

function obstacleTo(ticket: TicketState, amount: AmountToSettle, now: number): HoldCause | undefined {
  const content = settlementOf(ticket, amount);
  if (!content) return { code: "does-not-fit-a-settlement" };
  const refusal = checkAgainstLedger(content, ticket, now);
  return refusal && { code: "would-be-refused", refusal: refusal.code };
}
