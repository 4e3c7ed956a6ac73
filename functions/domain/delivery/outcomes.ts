import type { Handling } from "../../protocol/codes.ts";
import { codeOf, isAccepted, type KindName } from "../../protocol/operations.ts";
import { ERROR_REPLY, type Reply } from "../../protocol/reply.ts";
import type { Policy } from "../policy.ts";
import type { Bet } from "../records/bet.ts";
import type { TripCause } from "../records/delivery-controls.ts";
import type { Entry } from "../records/history.ts";
import { firstInLine, ifTicket, type LedgerRecord, type SendingRecord } from "../records/record.ts";
import { isOutdated } from "../tickets/dues.ts";
import { DAY_MS, HOUR_MS, iso, MINUTE_MS, SECOND_MS, STALL_MS } from "../time.ts";
import type { TransactionChange } from "../transactions/change.ts";
import { conclude, type Verdict } from "../transactions/conclusion.ts";
import { kindOf } from "../transactions/kinds/index.ts";
import { about } from "../transactions/submission.ts";
import {
  type FinishedTransaction,
  isPending,
  type PendingTransaction,
  type Transaction,
} from "../transactions/transaction.ts";
import { AFTER_FAULT, AWAITING_RESULT, backoffMs, WHILE_PAUSED } from "./backoff.ts";

/** A transaction joins the attention list after this many failed tries, and is still retried. */
export const FAILURES_BEFORE_ATTENTION = 3;

/** A backoff that would pass the end of the time allowed is cut short for one last attempt. */
const LAST_CALL_MS = 5 * SECOND_MS;

/** A transaction is listed as `stalled` once it has waited this long behind another, or for a Sportradar result. */
export const STALLED_AFTER_MS = { transaction: HOUR_MS, result: DAY_MS };

export const SHORT_OF_TIME_MS = 5 * MINUTE_MS;

export interface NoReply {
  /** An `unanswered` request may have reached MTS. A `not-sent` request certainly did not. */
  type: "unanswered" | "not-sent";
  detail: string;
  /** The cause is set if the connection to MTS itself has failed. */
  cause?: TripCause;
}

export type Outcome = { type: "reply"; reply: Reply } | NoReply;

/** Returns the fault that an outcome reports to the circuit breaker. MTS's verdict on the transaction is no fault. */
export function troubleIn(kind: KindName, outcome: Outcome): { cause: TripCause; detail: string } | undefined {
  if (outcome.type !== "reply") {
    const cause = outcome.cause ?? (outcome.type === "unanswered" ? "mts-not-answering" : undefined);
    return cause && { cause, detail: outcome.detail };
  }
  if (isAccepted(outcome.reply)) return undefined;
  const { handling, meaning } = codeOf(kind, outcome.reply);
  const cause = TROUBLES[handling];
  return cause && { cause, detail: `MTS answers with code ${outcome.reply.code}: ${meaning}.` };
}

const TROUBLES: Partial<Record<Handling, TripCause>> = {
  configuration: "operator-not-configured",
  reauthorise: "credentials-refused",
  retry: "mts-not-answering",
  "in-doubt": "mts-not-answering",
};

export type DeliveryStep =
  "finished" | "in-flight" | "abandoned" | "out-of-time" | "outdated" | "blocked" | "wait" | "send";

export function nextStep(record: SendingRecord, transaction: Transaction, now: number): DeliveryStep {
  if (transaction.status !== "pending") return "finished";
  if (transaction.attempt) return now < transaction.attempt.leaseUntil ? "in-flight" : "abandoned";
  if (now >= transaction.giveUpAt) return "out-of-time";
  if (record.queue.some((summary) => summary.id === transaction.id && isOutdated(record, summary))) return "outdated";
  if (!firstInLine(record).some((summary) => summary.id === transaction.id)) return "blocked";
  return now < transaction.nextAttemptAt ? "wait" : "send";
}

/** A cash-out placement is always short of time, and so is a settlement just before its deadline. */
export function isShortOfTime({ giveUpAt }: Transaction, now: number): boolean {
  return giveUpAt - now < SHORT_OF_TIME_MS;
}

/** Puts a transaction that is still blocked on the attention list. */
export function noteStall(record: SendingRecord, transaction: Transaction, now: number): TransactionChange | undefined {
  if (nextStep(record, transaction, now) !== "blocked") return undefined;
  const queue = record.queue.map((summary) =>
    summary.id === transaction.id ? { ...summary, stalledBy: "transaction" as const } : summary,
  );
  return { record: { ...record, queue }, transactions: [transaction], entries: [] };
}

/** Only the sender that succeeds in storing this attempt may send the transaction. */
export function beginAttempt(
  transaction: PendingTransaction,
  attempt: NonNullable<Transaction["attempt"]>,
  execution: string,
): PendingTransaction {
  return { ...transaction, attempts: transaction.attempts + 1, attempt, execution };
}

export function giveUp(record: SendingRecord, transaction: Transaction, now: number): TransactionChange {
  const verdict: Verdict = transaction.inDoubt
    ? { status: "unknown", entry: { detail: "Time ran out, and MTS may have applied an unanswered attempt." } }
    : { status: "expired", entry: { detail: "Time ran out before MTS applied it." } };
  return conclude(record, transaction, verdict, now);
}

/**
 * Puts off the settlements that the record has outdated. A sender that read the record before it changed takes them for
 * sound, and only a change to their own rows keeps it from beginning an attempt.
 */
export function putOffOutdated(record: SendingRecord, pending: Transaction[], now: number): Transaction[] {
  return pending
    .filter((settlement) => nextStep(record, settlement, now) === "outdated")
    .map((settlement) => ({ ...settlement, nextAttemptAt: Math.max(settlement.nextAttemptAt, now) + SECOND_MS }));
}

/** Ends a computed settlement whose amount is no longer what is due. */
export function stopOutdated<R extends SendingRecord>(
  record: R,
  transaction: Transaction,
  now: number,
): TransactionChange<R> {
  const why = "because what it was worked out from has changed";
  const verdict: Verdict = transaction.inDoubt
    ? { status: "unknown", entry: { detail: `Stopped, ${why}. MTS may have applied an unanswered attempt.` } }
    : { status: "withdrawn", entry: { detail: `Withdrawn, ${why}.` } };
  const forget = (bet: Bet): Bet =>
    bet.computedSettlement === transaction.id && !transaction.inDoubt ? { ...bet, computedSettlement: undefined } : bet;
  const cleared = ifTicket(record, (ticket) => ({ ...ticket, bets: ticket.bets.map(forget) }));
  return conclude(cleared, transaction, verdict, now);
}

interface OutcomeContext {
  now: number;
  jitter: number;
  policy: Policy;
  /** The breaker has tripped, so a failure is not this transaction's own. */
  isPaused?: boolean;
}

export function recordOutcome(
  record: SendingRecord,
  open: Transaction,
  outcome: Outcome,
  at: OutcomeContext,
): TransactionChange {
  const closed: Transaction = { ...open, attempt: undefined };
  if (outcome.type === "not-sent") {
    const attempts = open.attempts - (open.attempt ? 1 : 0);
    return postpone(record, { ...closed, attempts }, { detail: outcome.detail }, at);
  }
  const attempt = { attempt: open.attempts, sentAt: open.attempt && iso(open.attempt.startedAt) };
  if (outcome.type !== "reply") {
    return postpone(record, { ...closed, inDoubt: true }, { detail: outcome.detail, ...attempt }, at);
  }

  const { reply } = outcome;
  const answered = { ...closed, reply };
  const entry = (detail: string): Verdict["entry"] => ({
    detail,
    ...attempt,
    mtsCode: reply.code,
    mtsMessage: reply.message?.slice(0, 256),
  });
  const end = (verdict: Verdict): TransactionChange =>
    withAcknowledgementOwed(conclude(record, answered, verdict, at.now), reply, at);
  if (isAccepted(reply)) return end({ status: "accepted", entry: entry("MTS accepted it.") });

  const { handling, meaning } = codeOf(open.content.type, reply);
  switch (handling === "configuration" && at.isPaused ? "retry" : handling) {
    case "in-doubt":
      return postpone(record, { ...answered, inDoubt: true }, entry(`No verdict: ${meaning}.`), at);
    case "retry":
    case "reauthorise":
    case "await-result":
      return postpone(record, answered, entry(`Not applied yet: ${meaning}.`), at, handling === "await-result");
    // An earlier attempt would have been rejected for the same reason, so these codes leave no doubt.
    case "lost":
    case "conclusive":
      return end({ status: "rejected", entry: entry(`Rejected: ${meaning}.`), betLost: handling === "lost" });
    // An earlier attempt that MTS applied can be the very cause of these codes, as with "already settled".
    case "final":
    case "configuration": {
      if (!open.inDoubt) return end({ status: "rejected", entry: entry(`Rejected: ${meaning}.`) });
      const detail = `A resend was rejected (${meaning}), but MTS may have applied an earlier, unanswered attempt.`;
      return end({ status: "unknown", entry: entry(detail) });
    }
  }
}

function postpone(
  record: SendingRecord,
  failed: Transaction,
  entry: Omit<Entry, "type">,
  { now, jitter, isPaused }: OutcomeContext,
  awaitingResult = false,
): TransactionChange {
  const failures = failed.failures + 1;
  const afterFault = isPaused ? WHILE_PAUSED : AFTER_FAULT;
  const backedOff = now + backoffMs(awaitingResult ? AWAITING_RESULT : afterFault, failures, jitter);
  const lastCall = failed.giveUpAt - LAST_CALL_MS;
  const stallsAt = awaitingResult ? failed.createdAt + STALLED_AFTER_MS.result : Number.POSITIVE_INFINITY;
  const stalledBy = now >= stallsAt ? ("result" as const) : undefined;
  const nextAttemptAt = Math.min(
    backedOff,
    now < lastCall ? lastCall : failed.giveUpAt,
    stalledBy ? backedOff : stallsAt,
  );

  const needsAttention = !awaitingResult && !isPaused && failures >= FAILURES_BEFORE_ATTENTION;
  const detail = needsAttention
    ? `Still being retried after ${failures} tries. ${entry.detail}`.slice(0, 300)
    : undefined;
  const queue = record.queue.map((summary) => (summary.id === failed.id ? { ...summary, detail, stalledBy } : summary));
  const postponed = { ...failed, failures, nextAttemptAt, checkAt: nextAttemptAt + STALL_MS };
  const change: TransactionChange = {
    record: { ...record, queue },
    transactions: [postponed],
    entries: [{ type: "attempt-failed", ...entry, ...about(failed) }],
  };
  if (nextStep(record, postponed, now) !== "outdated") return change;
  const stopped = stopOutdated(change.record, postponed, now);
  return { ...stopped, entries: [...change.entries, ...stopped.entries] };
}

/** The owed acknowledgement is stored with the outcome, so the sweep notices a sender that died before sending it. */
function withAcknowledgementOwed(change: TransactionChange, reply: Reply, at: OutcomeContext): TransactionChange {
  const [transaction] = change.transactions;
  if (isPending(transaction)) return change;
  const { content, status } = transaction;
  const acknowledgeable = status !== "unknown" && reply.type !== ERROR_REPLY && Boolean(reply.signature);
  if (!acknowledgeable || !kindOf(content).acknowledges(content, status === "accepted", at.policy)) return change;
  return { ...change, transactions: [{ ...transaction, acknowledgement: "owed", checkAt: at.now + STALL_MS }] };
}

export function recordAcknowledgement(
  record: SendingRecord,
  transaction: FinishedTransaction,
  outcome: Outcome,
): TransactionChange {
  const confirmed = outcome.type === "reply" && isAccepted(outcome.reply);
  const fault = outcome.type === "reply" ? `MTS answered with code ${outcome.reply.code}.` : outcome.detail;
  const detail = confirmed
    ? "MTS confirmed our acknowledgement."
    : `Our acknowledgement failed, and its 10 seconds are over: tell Sportradar. ${fault}`;
  const { id, betId, content } = transaction;
  const missed = confirmed ? [] : [{ id, kind: content.type, betId, detail: detail.slice(0, 300) }];
  const acknowledgement = confirmed ? "confirmed" : "failed";
  const done: FinishedTransaction = { ...transaction, acknowledgement, checkAt: undefined };
  return {
    record: { ...record, unacknowledged: [...record.unacknowledged, ...missed] },
    transactions: [done],
    entries: [{ type: "acknowledgement", detail, ...about(transaction) }],
  };
}

/** Returns the ids of the transactions that a change moved to the front. The caller must start their delivery. */
export function unblocked(before: LedgerRecord, after: LedgerRecord): string[] {
  if (!("queue" in before && "queue" in after)) return [];
  const already = new Set(firstInLine(before).map((summary) => summary.id));
  return firstInLine(after).flatMap((summary) => (already.has(summary.id) ? [] : summary.id));
}

/** Returns the age for the slow-delivery alarm. A wait for a Sportradar result can take days, so it counts as 0. */
export function pendingSeconds({ content, reply, createdAt }: Transaction, now: number): number {
  const awaitsResult = reply && codeOf(content.type, reply).handling === "await-result";
  return awaitsResult ? 0 : Math.round((now - createdAt) / SECOND_MS);
}
