import { isPositive, totals } from "../pricing/money.ts";
import { isOpen } from "../records/bet.ts";
import type { Entry } from "../records/history.ts";
import { betsOf, ifTicket, type SendingRecord } from "../records/record.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { closesBets, covers, type TransactionSummary } from "../records/transaction-summary.ts";
import { applyAccepted, CLOSES_AS } from "../tickets/accepted-messages.ts";
import { dueOn, holdsModifiers, withReconciliationOwed } from "../tickets/dues.ts";
import { firstSubmittedAt, outlastsAPerson, withFailure, withoutFailuresPutRight } from "../tickets/failures.ts";
import { STALL_MS } from "../time.ts";
import type { TransactionChange } from "./change.ts";
import { kindOf } from "./kinds/index.ts";
import { about, summaryOf } from "./submission.ts";
import type { Transaction, TransactionStatus } from "./transaction.ts";

export interface Verdict {
  status: Exclude<TransactionStatus, "pending">;
  entry: Omit<Entry, "type">;
  /** MTS rejected the transaction because the bet is lost. */
  betLost?: boolean;
  /** A person decided the status. */
  byHand?: boolean;
}

/** Gives a transaction its final status, takes it out of the queue, and applies it if MTS did. */
export function conclude<R extends SendingRecord>(
  before: R,
  pending: Transaction,
  verdict: Verdict,
  now: number,
): TransactionChange<R> {
  const { status } = verdict;
  const { content } = pending;
  const idle = { attempt: undefined, execution: undefined, checkAt: undefined };
  const transaction: Transaction = { ...pending, ...idle, status, finishedAt: now };
  // A transaction that is resolved days later reached MTS before it first ended, and MTS's windows run from then.
  const receivedBy = pending.finishedAt ?? now;
  const summary = summaryOf(transaction, before);
  const ended = withOutcome(release(before, transaction), transaction, summary, verdict, receivedBy);
  const record = ifTicket(ended, (ticket) =>
    needsNoReconciling(ticket, summary, verdict) ? ticket : withReconciliationOwed(ticket, now),
  );

  const { effect } = summary;
  const hasClosedABet = before.type === "ticket" && ended.type === "ticket" && ended.closings !== before.closings;
  const movement =
    status === "accepted" && effect
      ? { movement: CLOSES_AS[effect.type], payout: totals(effect.payout), percentage: effect.share }
      : { movement: hasClosedABet ? CLOSES_AS.loss : undefined };
  const beyond =
    status === "accepted"
      ? kindOf(content).onAccepted?.(content, { ...summary, at: firstSubmittedAt(before, summary) }, record, receivedBy)
      : undefined;
  return {
    record: (beyond?.record as R | undefined) ?? record,
    // The fan-out starts now and not at `receivedBy`, or the alarm on slow fan-outs would count the time between.
    fanOut: beyond?.fanOut && { ...beyond.fanOut, startedAt: now, checkAt: now + STALL_MS },
    transactions: [transaction],
    entries: [{ type: `transaction-${status}`, ...verdict.entry, ...about(transaction), ...movement }],
  };
}

/** Removes the transaction from the record's lists. If it was ever attempted, `sent` notes that MTS may have it. */
export function release<R extends SendingRecord>(record: R, { id, betId, sequence, attempts }: Transaction): R {
  const isOther = (summary: TransactionSummary): boolean => summary.id !== id;
  const newest = attempts > 0 && !record.sent.some((other) => other.betId === betId && other.sequence > sequence);
  return {
    ...record,
    queue: record.queue.filter(isOther),
    unknown: record.unknown.filter(isOther),
    failures: record.failures.filter(isOther),
    unacknowledged: record.unacknowledged.filter((other) => other.id !== id),
    sent: newest ? [...record.sent.filter((other) => other.betId !== betId), { betId, sequence }] : record.sent,
  };
}

/** Applies an accepted transaction to the record, or files any other as unknown or, if it matters, as a failure. */
export function withOutcome<R extends SendingRecord>(
  record: R,
  { content }: Transaction,
  summary: TransactionSummary,
  { status, entry: { detail, mtsCode }, betLost, byHand }: Verdict,
  at: number,
): R {
  const applied = (message: TransactionSummary): R => ifTicket(record, (ticket) => applyAccepted(ticket, message, at));
  if (status === "accepted") return withoutFailuresPutRight(applied(summary), summary);
  if (status === "unknown") return { ...record, unknown: [...record.unknown, { ...summary, detail }] };

  const after = betLost ? applied({ ...summary, effect: { type: "loss", payout: [] } }) : record;
  const leavesBetsOpen = betsOf(after).some((bet) => covers(summary, bet) && bet.external && isOpen(bet));
  const agreesWithMts = betLost && !leavesBetsOpen && !isPositive(summary.effect?.payout ?? []);
  const matters = byHand ? outlastsAPerson(summary, status) : status !== "withdrawn";
  if (agreesWithMts || !matters || !kindOf(content).failureMatters(content)) return after;
  const isResolved = (byHand && !summary.computed && summary.effect?.type === "settlement") || undefined;
  return withFailure(after, { ...summary, isResolved, status, detail, mtsCode, endedAt: at });
}

/**
 * No reconciliation is needed once MTS accepts a closing message, if the due is known and no modifier applies. A
 * cash-out always needs one, which checks its price.
 */
function needsNoReconciling(ticket: TicketState, summary: TransactionSummary, { status, byHand }: Verdict): boolean {
  const isPlain =
    status === "accepted" && !byHand && closesBets(summary) && dueOn(ticket, summary).type !== "undecided";
  return (
    isPlain && summary.effect?.type !== "cashout" && ticket.rules !== undefined && !ticket.bets.some(holdsModifiers)
  );
}
