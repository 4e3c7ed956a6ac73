import { isDeepStrictEqual } from "node:util";
import { exact, exceeds, isPositive } from "../pricing/money.ts";
import { decimalOdds } from "../pricing/odds.ts";
import { betsOf, type SendingRecord } from "../records/record.ts";
import type { TicketState } from "../records/ticket-state.ts";
import {
  type ConfirmedMessage,
  closesBets,
  covers,
  type Failure,
  overlap,
  type Scope,
  type TransactionSummary,
} from "../records/transaction-summary.ts";

// A transaction that MTS did not apply stays in the record, because it may be money that was paid or is owed.

type Newer = Pick<TransactionSummary, "sequence" | "betId" | "effect" | "offer" | "addedUp"> & {
  at?: number;
  kind?: string;
};

/** Whether the newer transaction tells MTS all that the failed one should have, so that the failure can be dropped. */
export function putsRight(record: SendingRecord, newer: Newer, failed: Failure): boolean {
  const [is, was] = [newer.effect, failed.effect];
  if (newer.sequence <= failed.sequence) return false;
  if (newer.offer && failed.offer) {
    const [offer, earlier] = [newer.offer, failed.offer];
    if (offer.type === "odds" && earlier.type === "odds") return decimalOdds(offer.odds).gte(decimalOdds(earlier.odds));
    return isDeepStrictEqual(offer, earlier);
  }
  if (!is || !was) return !is && !was && newer.kind === failed.kind;
  const [onlyBet] = betsOf(record).length === 1 ? betsOf(record) : [];
  if (!covers(newer, failed) && !(onlyBet && covers(newer, onlyBet) && covers(failed, onlyBet))) return false;
  // A cash-out of a whole ticket may have been meant for its other bets, so it does not stand for one bet's winnings.
  const mayBeForOthers = is.type === "cashout" && newer.betId !== failed.betId && !onlyBet && !failed.computed;
  if (was.type === "settlement") return closesBets(newer) && !(mayBeForOthers && isPositive(was.payout));

  const rise = exact(is.share ?? "1").compare(exact(was.share ?? "1"));
  if (is.type !== was.type || rise < 0) return false;
  if (was.type === "cancellation") return true;
  // A total that was added up from steps includes an earlier step only if that step had not yet failed.
  if (newer.addedUp) return newer.betId === failed.betId && (newer.at ?? 0) < failed.endedAt;
  const isSameLevel = newer.betId === failed.betId || (onlyBet !== undefined && closesBets(newer));
  return (isSameLevel && rise === 0) || ((isSameLevel || closesBets(newer)) && !exceeds(was.payout, is.payout));
}

export function withoutFailuresPutRight<R extends SendingRecord>(record: R, accepted: TransactionSummary): R {
  return { ...record, failures: record.failures.filter((failed) => !putsRight(record, accepted, failed)) };
}

/**
 * A newer failure replaces an older one of its kind that it would have put right, so that only one is listed. A
 * withdrawn transaction replaces only other withdrawn ones, so that it cannot hide a rejection or an expiry, and a
 * resolved one only other resolved ones, so that it cannot end their hold.
 */
export function standsFor(
  record: SendingRecord,
  newer: TransactionSummary & Partial<Failure>,
  older: Failure,
): boolean {
  const hides =
    (newer.status === "withdrawn" && older.status !== "withdrawn") || (newer.isResolved && !older.isResolved);
  return newer.kind === older.kind && !hides && putsRight(record, newer, older);
}

/**
 * A failed cash-out or settlement stays on record after a person has dealt with it, because the money was paid or is
 * due. Only a caller's settlement that a person withdrew is dropped, since they meant it not to be sent.
 */
export function outlastsAPerson({ computed, effect }: TransactionSummary, status: Failure["status"]): boolean {
  return computed === true || effect?.type === "cashout" || (effect?.type === "settlement" && status !== "withdrawn");
}

function isOvertaken(record: SendingRecord, failure: Failure, messages: ConfirmedMessage[]): boolean {
  return (
    messages.some((message) => putsRight(record, { ...message, effect: message }, failure)) ||
    record.failures.some((other) => standsFor(record, other, failure))
  );
}

/** A registration may show that the ticket has one bet, so a ticket-level message can put a bet's failure right. */
export function withoutOvertakenFailures(ticket: TicketState): TicketState {
  return { ...ticket, failures: ticket.failures.filter((failed) => !isOvertaken(ticket, failed, ticket.closings)) };
}

/** A payout modifier that puts a failed one right was promised to the bettors when that one was submitted. */
export function firstSubmittedAt(record: SendingRecord, summary: TransactionSummary): number {
  const replaced = summary.offer ? record.failures.filter((failed) => putsRight(record, summary, failed)) : [];
  return Math.min(summary.at, ...replaced.map(({ at }) => at));
}

export function withFailure<R extends SendingRecord>(record: R, failure: Failure): R {
  const others = record.failures.filter((older) => !standsFor(record, failure, older));
  // A failure that is resolved late may have been put right already. It is then dropped with those that it replaces.
  const isOver = isOvertaken(record, failure, confirmedOn(record));
  return { ...record, failures: isOver ? others : [...others, { ...failure, at: firstSubmittedAt(record, failure) }] };
}

/** A cash-out on these bets that the bettor has been paid, and that MTS does not hold. */
export function unreportedCashout(ticket: TicketState, scope: Scope): Failure | undefined {
  return ticket.failures.findLast((failed) => failed.effect?.type === "cashout" && overlap(failed, scope));
}

/** The messages that MTS has accepted for the record's bets, and that still stand. */
export function confirmedOn(record: SendingRecord): ConfirmedMessage[] {
  return record.type === "ticket" ? [...record.closings, ...record.partials] : [];
}
