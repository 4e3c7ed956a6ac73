import { type AttentionItem, raise } from "./attention.ts";
import type { TransactionChange } from "./change.ts";
import { applyPosting, closesBets, movementOf, supersedes, withoutStaleAttention } from "./effects.ts";
import { covers, type Folio, type Posting } from "./folio.ts";
import type { Entry } from "./history.ts";
import { kindOf } from "./kinds/index.ts";
import { isPositive } from "./money.ts";
import { about, postingOf } from "./submission.ts";
import type { Transaction, TransactionStatus } from "./transaction.ts";

export interface Verdict {
  status: Exclude<TransactionStatus, "pending">;
  entry: Omit<Entry, "type">;
  /** MTS rejected it because the bet is lost. */
  betLost?: boolean;
  /** A person decided, so the outcome needs nobody's attention. */
  byHand?: boolean;
}

/** Gives a transaction its final status, takes it out of the queue, and applies it if MTS did. */
export function conclude(before: Folio, pending: Transaction, verdict: Verdict, now: number): TransactionChange {
  const { status } = verdict;
  const transaction: Transaction = {
    ...pending,
    status,
    finishedAt: now,
    attempt: undefined,
    execution: undefined,
    checkAt: undefined,
  };
  const posting = postingOf(transaction);
  const applied = appliedPosting(before, pending, posting, verdict);

  let folio = release(before, posting, transaction.attempts > 0);
  if (status === "unknown") folio = { ...folio, doubts: [...(folio.doubts ?? []), posting] };
  if (applied) folio = applyPosting(folio, applied, now);
  if (applied && status === "accepted") folio = withoutSuperseded(folio, transaction, applied);

  const reason = attentionReason(transaction, posting, verdict);
  if (reason) {
    const item: AttentionItem = { reason, since: now, detail: verdict.entry.detail, ...about(transaction) };
    // A newer failure of the same kind on the same bet stands for the older, which keeps the list bounded.
    const same = (other: AttentionItem): boolean =>
      reason !== "unknown" && other.reason === reason && other.kind === item.kind && other.betId === item.betId;
    const others = folio.attention.filter((other) => !same(other));
    folio = { ...folio, attention: raise(others, item) };
  }

  if (folio.reviewAfterQueue) folio = { ...folio, reviewAt: now };

  const { content, id } = transaction;
  const movement = applied && movementOf(before, applied);
  folio = withoutStaleAttention(folio);
  return {
    folio,
    ...(status === "accepted" && kindOf(content).onAccepted?.(content, id, folio, now)),
    transactions: [transaction],
    entries: [{ type: `transaction-${status}`, ...verdict.entry, ...about(transaction), ...movement }],
  };
}

function appliedPosting(folio: Folio, pending: Transaction, posting: Posting, verdict: Verdict): Posting | undefined {
  if (verdict.betLost) return { ...posting, effect: { type: "loss", payout: [] } };
  if (verdict.status !== "accepted") return undefined;
  // An unknown transaction leaves `doubts` when a newer one replaces its figures; it must not bring them back.
  const replaced = pending.status === "unknown" && !folio.doubts?.some((doubt) => doubt.id === pending.id);
  return replaced ? undefined : posting;
}

function release(folio: Folio, posting: Posting, wasSent: boolean): Folio {
  const { id, betId, sequence } = posting;
  const sent = folio.sent ?? [];
  const newest = wasSent && !sent.some((other) => other.betId === betId && other.sequence > sequence);
  return {
    ...folio,
    queue: folio.queue.filter((other) => other.id !== id),
    doubts: folio.doubts?.filter((other) => other.id !== id),
    sent: newest ? [...sent.filter((other) => other.betId !== betId), { betId, sequence }] : folio.sent,
    attention: folio.attention.filter((item) => item.transactionId !== id),
  };
}

/** An accepted transaction ends the matter of older ones that failed. Unknown ones still wait for a person. */
function withoutSuperseded(folio: Folio, transaction: Transaction, accepted: Posting): Folio {
  if (!accepted.effect && folio.subject.type === "ticket") return folio;
  const isPutRight = (item: AttentionItem): boolean =>
    (item.reason === "rejected" || item.reason === "expired") &&
    covers(accepted, item) &&
    (item.kind === transaction.content.type || (closesBets(accepted) && item.kind === "ext-settlement"));
  return {
    ...folio,
    doubts: folio.doubts?.filter((doubt) => !accepted.effect || !supersedes(accepted, doubt)),
    attention: folio.attention.filter((item) => !isPutRight(item)),
  };
}

function attentionReason(
  transaction: Transaction,
  posting: Posting,
  { status, byHand, betLost }: Verdict,
): "unknown" | "rejected" | "expired" | undefined {
  if (status === "unknown") return status;
  if (byHand || status === "accepted" || status === "withdrawn") return undefined;
  if (betLost && !isPositive(posting.effect?.payout ?? [])) return undefined;
  return kindOf(transaction.content).failureNeedsAttention(transaction.content) ? status : undefined;
}
