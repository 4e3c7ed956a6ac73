import { type AttentionItem, itemsOf } from "../../domain/attention/list.ts";
import { owedOn } from "../../domain/books/booked.ts";
import { isPositive, totals } from "../../domain/pricing/money.ts";
import { type Bet, reopenBet } from "../../domain/records/bet.ts";
import { basisOf } from "../../domain/records/due.ts";
import { betsOf, ifTicket, type LedgerRecord, type SendingRecord } from "../../domain/records/record.ts";
import { betsIn, type TicketState, withBets } from "../../domain/records/ticket-state.ts";
import type { TransactionSummary } from "../../domain/records/transaction-summary.ts";
import { basisOn, inputName } from "../../domain/tickets/dues.ts";
import { withOutcome } from "../../domain/transactions/conclusion.ts";
import { summaryOf } from "../../domain/transactions/submission.ts";
import type { Transaction } from "../../domain/transactions/transaction.ts";
import { codeOf } from "../../protocol/operations.ts";
import { recordFrom } from "../records/mapping.ts";
import { type StoredBet, StoredRecord } from "../records/stored-record.ts";
import type { OldBet, OldFolio, OldHistory } from "./old-folio.ts";

// Format 1 kept flags where the books keep figures, and forgot a failure once it left the attention list. Its history
// and its transactions forgot nothing, so the books are rebuilt from those. Nothing here decides to send anything.

export interface Past {
  history: OldHistory[];
  /** The record's own transactions, and those of the payout modifiers that have reached its bets. */
  transactions: Transaction[];
}

type Dated = OldHistory["entries"][number] & Pick<OldHistory, "at" | "actor">;

/** No due has this digest, so an amount with this basis is compared afresh. */
const LOST_BASIS = "changed";

export function upgrade(old: OldFolio, { history, transactions }: Past): LedgerRecord {
  const { subject, version, registration, sequence, sent, modifiers, attention, reviewAt: reconcileAt } = old;
  const entries = history.flatMap(({ entries, at, actor }) => entries.map((entry) => ({ ...entry, at, actor })));
  const bets = old.bets.map((_, index) => pricedBet(old, index, entries, transactions));
  const unacknowledged = attention.flatMap(({ reason, transactionId: id, kind = "", betId, detail }) =>
    reason === "acknowledgement-failed" && id ? { id, kind, betId, detail } : [],
  );
  const kept = { subject, version, registration, sequence, sent, modifiers, reconcileAt, unacknowledged };
  const start = recordFrom(StoredRecord.parse({ ...kept, bets, result: old.result && declared(old.result) }));
  if (!("queue" in start)) return start;

  const own = transactions.filter((transaction) => transaction.subject.type === subject.type);
  const withBooks = (replayed: TicketState): TicketState => {
    const booked = totals(entries.flatMap((entry) => entry.difference ?? []));
    // The prices of the cash-outs that an earlier release let stand are not questioned.
    const ticket = withBets(
      { ...replayed, cashoutSteps: undefined, closedAt: undefined, booked },
      betsOf(start).map((bet, index) => ({ ...bet, correction: correctionOf(old, index, replayed, entries) })),
    );
    return { ...ticket, withheld: owedOn(ticket)?.withheld ?? [] };
  };
  return withOldList(ifTicket(replay(start, old, own, entries), withBooks), old, entries);
}

/** Format 1 changed a result only by force. */
function declared({ result, postedAt, ...key }: NonNullable<OldFolio["result"]>): StoredRecord["result"] {
  const forced = key.changes > 0 ? { at: postedAt, forcedAt: postedAt } : {};
  return { ...key, declarations: [{ result, postedAt, knownAt: postedAt, ...forced }] };
}

/** Rebuilds a bet with the amounts that format 1 last worked out. Its next reconciliation prices it afresh. */
function pricedBet(old: OldFolio, index: number, entries: Dated[], transactions: Transaction[]): StoredBet {
  const { payout, overdue, statedAt, modifiers = {}, computed, disputed, raised, ...bet } = old.bets[index] as OldBet;
  const items = old.attention.filter((item) => item.betIndex === index);
  const entry = entries.findLast(({ type, betId }) => type === "needs-attention" && betId === bet.betId);
  const item = items.findLast(({ reason }) => reason === "result-changed" || reason === "settlement-held");
  const last = item ? { ...item, payout: item.suggestedPayout } : raised && bet.betId !== undefined ? entry : undefined;
  const [, held] = /^Not sent, because (.*)\. Check/.exec(last?.detail ?? "") ?? [];
  const worked =
    last && !last.detail.includes("payout modifier")
      ? last.payout
      : disputed
        ? undefined
        : computed && (payout.length > 0 ? payout : computed.payout);
  const claimed =
    items.find(({ reason }) => reason === "correction-needs-rule") ??
    (last && { ...last, suggestedPayout: last.payout });
  const [, unsettled] =
    /^A payout modifier raises this settled bet, but (.*)\. Correct/.exec(claimed?.detail ?? "") ?? [];

  const facts: Record<string, number> = {};
  for (const { subject } of transactions.filter(({ id }) => id in modifiers)) {
    facts[inputName(subject)] = (facts[inputName(subject)] ?? 0) + 1;
  }
  const isClaimOpen = unsettled && claimed?.suggestedPayout && (statedAt ?? 0) <= (entry?.at ?? 0);
  return {
    ...bet,
    noticedAt: overdue ? bet.deadline : items.find(({ reason }) => reason === "deadline-near")?.since,
    facts,
    due: worked && {
      payout: worked,
      unsettled: held ? [held] : worked.length === 0 ? ["a payout rule is not set"] : undefined,
    },
    claim: isClaimOpen ? { payout: claimed.suggestedPayout ?? [], unsettled: [unsettled], gain: [], at: 0 } : undefined,
    computedSettlement: computed?.transactionId,
  };
}

/** Files each transaction, oldest first, as today's rules would have. */
function replay(start: SendingRecord, old: OldFolio, transactions: Transaction[], entries: Dated[]): SendingRecord {
  const posted = (transaction: Transaction): TransactionSummary => {
    const summary = summaryOf(transaction, start);
    if (start.type !== "ticket" || summary.computed) return summary;
    const isDisputed = betsIn(start, summary).some((bet) => old.bets[start.bets.indexOf(bet)]?.disputed);
    return { ...summary, basis: isDisputed ? LOST_BASIS : basisOn(start, summary) };
  };
  const reopened = betsOf(start).map((bet, index) => (old.bets[index]?.statedAt ? reopenBet(bet) : bet));
  let record = ifTicket(start, (ticket) => ({ ...ticket, bets: reopened }));
  for (const transaction of transactions.toSorted((a, b) => a.sequence - b.sequence)) {
    const { id, status, content, reply, finishedAt = 0 } = transaction;
    // A transaction that is pending in the record stays pending, even if its row, read a moment later, has finished.
    if (status === "pending" || old.queue.some((summary) => summary.id === id)) continue;
    const end = entries.findLast((entry) => entry.transactionId === id && entry.type === `transaction-${status}`);
    const betLost = status === "rejected" && reply !== undefined && codeOf(content.type, reply).handling === "lost";
    const entry = { detail: end?.detail ?? "", mtsCode: end?.mtsCode };
    const verdict = { status, entry, betLost, byHand: end?.actor.startsWith("key:") };
    record = withOutcome(record, transaction, posted(transaction), verdict, finishedAt);
  }
  const queue = old.queue.flatMap(({ id }) => {
    const transaction = transactions.find((one) => one.id === id);
    const failure = entries.findLast((entry) => entry.transactionId === id && entry.type === "attempt-failed");
    const isFlagged = entries.some((entry) => entry.transactionId === id && entry.type === "attention-dismissed");
    const detail =
      old.attention.find((item) => item.transactionId === id)?.detail ?? (isFlagged ? failure?.detail : undefined);
    return transaction ? { ...posted(transaction), detail } : [];
  });
  return { ...record, queue };
}

function correctionOf(old: OldFolio, index: number, replayed: TicketState, entries: Dated[]): Bet["correction"] {
  const { betId, payout, statedAt = 0, closedAt = 0, modifiers, disputed } = old.bets[index] as OldBet;
  // Bets without ids share their entries, so the first that met a modifier takes them all.
  if (!modifiers || old.bets.findIndex((bet) => bet.betId === betId && bet.modifiers) !== index) return undefined;
  const since = replayed.closings.some((closing) => closing.bets.includes(index)) ? Math.max(statedAt, closedAt) : 0;
  const corrections = entries.filter(
    (entry) => entry.type === "bet-corrected" && entry.betId === betId && entry.at >= since,
  );
  const last = corrections.at(-1);
  if (!last) return undefined;
  const gain = totals(corrections.flatMap((entry) => entry.difference ?? []));
  const isUnconfirmed = entries.some((entry) => entry.at === last.at && entry.detail.includes("reached MTS after"));
  const due = replayed.bets[index]?.due;
  const basis = disputed ? LOST_BASIS : due && basisOf(due);
  return {
    payout: isPositive(payout) ? payout : (last.payout ?? []),
    gain,
    at: isUnconfirmed ? closedAt : last.at,
    basis,
  };
}

/** A listed item keeps its age, and a dismissed one stays dismissed. Other findings are listed with the next change. */
function withOldList(record: SendingRecord, old: OldFolio, entries: Dated[]): SendingRecord {
  const isAbout = (item: AttentionItem, other: { transactionId?: string; betId?: string }): boolean =>
    other.transactionId === item.transactionId && other.betId === item.betId;
  const listings = itemsOf(record, 0).flatMap((item) => {
    const { key, figures, reason } = item;
    const listed = old.attention.find(
      (other) =>
        other.reason === reason &&
        isAbout(item, other) &&
        (other.betIndex === undefined || item.bets?.includes(other.betIndex)),
    );
    const dismissal = entries.findLast(
      (entry) => entry.type === "attention-dismissed" && entry.detail.endsWith(` ${reason}.`) && isAbout(item, entry),
    );
    if (listed) return [[key, { since: listed.since, figures }]];
    // Format 1 did not note the figures that were dismissed, so any amount that came afterwards may have changed them.
    const stands = dismissal && !entries.slice(entries.indexOf(dismissal)).some((entry) => entry.payout);
    return stands ? [[key, { since: dismissal.at, figures, dismissed: figures }]] : [];
  });
  return { ...record, listed: listings.length > 0 ? Object.fromEntries(listings) : undefined };
}
