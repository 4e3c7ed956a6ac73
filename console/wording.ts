import type { Action } from "../functions/domain/attention/incidents.ts";
import type { AttentionReason } from "../functions/domain/records/cause.ts";
import type { HistoryEntry } from "../functions/http/core/resources.ts";
import type { BetResource } from "../functions/http/tickets/resources.ts";
import type { TransactionResource } from "../functions/http/transactions/resources.ts";
import type { PostedResult } from "../functions/protocol/result.ts";

export type Tone = "plain" | "good" | "warning" | "bad";
export type Label = [text: string, tone: Tone];

export const REASONS: Record<AttentionReason, Label> = {
  unanswered: ["No answer from MTS", "warning"],
  unknown: ["Outcome unknown", "bad"],
  rejected: ["Rejected by MTS", "bad"],
  expired: ["Expired", "bad"],
  "acknowledgement-failed": ["Acknowledgement failed", "warning"],
  "deadline-near": ["Deadline near", "warning"],
  "in-doubt-at-deadline": ["In doubt at deadline", "bad"],
  "lost-by-default": ["Lost by default", "bad"],
  "correction-needs-rule": ["Correction held", "warning"],
  "settlement-held": ["Settlement held", "warning"],
  "correction-unconfirmed": ["Check with Sportradar", "warning"],
  "result-changed": ["Result changed", "warning"],
  "result-disputed": ["Result disputed", "warning"],
  "above-maximum": ["Above the maximum", "bad"],
  stalled: ["Stalled", "warning"],
  "cashout-unclear": ["Cash-out unclear", "bad"],
  "cashout-mispriced": ["Cash-out mispriced", "bad"],
  "total-unclear": ["Total unclear", "bad"],
  "reconciliation-failed": ["Not worked out", "bad"],
  "delivery-paused": ["Delivery paused", "bad"],
};

export const VERBS: Record<Action, string> = {
  retry: "Retry",
  resolve: "Resolve",
  settle: "Settle",
  withdraw: "Withdraw",
  dismiss: "Dismiss",
};

/** For the reasons whose detail does not say what to do. */
export const ADVICE: Partial<Record<AttentionReason, string>> = {
  unknown: "Ask Sportradar, then resolve it.",
  rejected: "Fix the cause and retry, or send a corrected one.",
};

export const BET_STATUSES: Record<BetResource["status"], Label> = {
  open: ["Open", "plain"],
  settled: ["Settled", "good"],
  lost: ["Lost", "plain"],
  "lost-by-default": ["Lost by default", "bad"],
  "cashed-out": ["Cashed out", "good"],
  cancelled: ["Cancelled", "plain"],
};

export const TRANSACTION_STATUSES: Record<TransactionResource["status"], Label> = {
  pending: ["Pending", "warning"],
  accepted: ["Accepted", "good"],
  rejected: ["Rejected", "bad"],
  unknown: ["Unknown", "bad"],
  expired: ["Expired", "bad"],
  withdrawn: ["Withdrawn", "plain"],
};

export const ENTRIES: Record<HistoryEntry["type"], Label> = {
  "ticket-registered": ["Registered", "plain"],
  "transaction-submitted": ["Submitted", "plain"],
  "attempt-failed": ["Attempt failed", "warning"],
  "transaction-accepted": ["Accepted", "good"],
  "transaction-rejected": ["Rejected", "bad"],
  "transaction-unknown": ["Outcome unknown", "bad"],
  "transaction-expired": ["Expired", "bad"],
  "transaction-withdrawn": ["Withdrawn", "plain"],
  "transaction-retried": ["Retried", "plain"],
  acknowledgement: ["Acknowledgement", "plain"],
  "delivery-paused": ["Delivery paused", "bad"],
  "delivery-resumed": ["Delivery resumed", "good"],
  "controls-changed": ["Controls changed", "plain"],
  "deadline-warning": ["Deadline warning", "warning"],
  "in-doubt-at-deadline": ["In doubt at deadline", "bad"],
  "lost-by-default": ["Lost by default", "bad"],
  "bet-corrected": ["Corrected", "good"],
  "bet-reopened": ["Bet reopened", "warning"],
  "result-applied": ["Result applied", "plain"],
  "bet-closed": ["Bet closed", "plain"],
  "modifier-applied": ["Modifier applied", "plain"],
  "result-posted": ["Result posted", "plain"],
  "needs-attention": ["Needs attention", "warning"],
  "attention-dismissed": ["Dismissed", "plain"],
};

const KINDS: Record<string, string> = {
  "ext-settlement": "Settlement",
  "cashout-inform": "Cash-out report",
  "cashout-placement": "Cash-out placement",
  cancel: "Cancellation",
  "payout-modifier-settlement": "Payout modifier",
};

export function kindText(kind: string): string {
  return KINDS[kind] ?? kind;
}

const OUTCOMES: Record<string, string> = {
  settled: "Settlement for MTS",
  delayed: "Settlement for MTS, after the delay",
  closed: "Closed here, as MTS settles it itself",
  waiting: "Waiting for something else",
  held: "Held for a person",
  changed: "To be resettled by a person",
  "already-closed": "Already closed",
};

/** What a result does to a bet. */
export function outcomeText(outcome: string): string {
  return OUTCOMES[outcome] ?? outcome;
}

export function resultText(result: PostedResult): string {
  if (result.type === "undecided") return "Undecided";
  if (result.type === "void") return "Void";
  const deadHeat = result.type === "win" && result.deadHeatFactor && `dead heat ${result.deadHeatFactor}`;
  const voided = result.voidFactor && `void factor ${result.voidFactor}`;
  const odds = result.type === "win" && result.odds && `at a starting price of ${result.odds}`;
  return [result.type === "win" ? "Won" : "Lost", odds, voided, deadHeat].filter(Boolean).join(", ");
}

/** Shortens the API's timestamps inside a sentence. */
export function detailText(detail: string): string {
  return detail.replace(/(\d{4}-\d\d-\d\d)T(\d\d:\d\d):\d\d\.\d{3}Z/g, "$1 $2\u00a0UTC");
}
