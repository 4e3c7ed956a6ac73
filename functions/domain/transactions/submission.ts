import type { Content } from "../../protocol/operations.ts";
import { MAX_BETS } from "../../protocol/placement.ts";
import { fingerprint } from "../fingerprint.ts";
import type { Policy } from "../policy.ts";
import { totals } from "../pricing/money.ts";
import type { Working } from "../pricing/working.ts";
import { resultHoldOn } from "../records/bet.ts";
import { digestOf } from "../records/due.ts";
import type { Entry } from "../records/history.ts";
import type { SendingRecord } from "../records/record.ts";
import { betsIn, nameOf, type TicketState } from "../records/ticket-state.ts";
import {
  isPaidCashout,
  type MustMatch,
  overlap,
  type Scope,
  type TransactionSummary,
} from "../records/transaction-summary.ts";
import { Refusal } from "../refusal.ts";
import { basisOn, dueOn } from "../tickets/dues.ts";
import { standsFor } from "../tickets/failures.ts";
import { STALL_MS } from "../time.ts";
import type { TransactionChange } from "./change.ts";
import { kindOf } from "./kinds/index.ts";
import { checkFieldTables } from "./kinds/ticket-checks.ts";
import { type Transaction, transactionId } from "./transaction.ts";

/** Keeps a record well inside one DynamoDB item: four open transactions for each of a ticket's 50 bets. */
export const MAX_OPEN_TRANSACTIONS = 200;

export interface Submission {
  content: Content;
  /** A forced submission skips the ledger's checks. */
  force?: boolean;
  isByPerson?: boolean;
  /** The figures are one step, to be added to those before it. */
  increment?: boolean;
  working?: Working[];
  holdsReferences?: boolean;
}

export interface DecisionContext {
  now: number;
  execution: string;
  policy: Policy;
}

export function businessIdOf(content: Content): string {
  const businessId = kindOf(content).businessId(content);
  if (businessId === undefined) throw new Error(`A ${content.type} must be given its id before it is submitted`);
  return businessId;
}

export function idOf(content: Content): string {
  return transactionId(content.type, businessIdOf(content));
}

/** The signature is left out, because a caller may give it in one call and not in the next. */
function printOf({ content, increment }: Submission): string {
  return fingerprint([kindOf(content).signed(content, undefined), increment === true]);
}

/** A known id with the same content is a repeat. With other content it is refused, even when forced. */
export function checkRepeat(submission: Submission, existing: Transaction): Refusal | undefined {
  const kind = kindOf(submission.content);
  const { signature } = kind.target(submission.content);
  const sameSignature = signature === undefined || signature === kind.target(existing.content).signature;
  if (sameSignature && printOf(submission) === existing.fingerprint) return undefined;
  const id = JSON.stringify(businessIdOf(submission.content));
  return new Refusal("id-reused", `The id ${id} names transaction ${existing.id}, with other content. Use a new id.`);
}

/** Enforces the limits on open transactions and on bet ids, which bound a record's size. `force` lifts neither. */
export function checkRoom(record: SendingRecord, summary: TransactionSummary): Refusal | undefined {
  const failed = record.failures.filter((older) => !standsFor(record, summary, older));
  const open = [...record.queue, ...record.unknown, ...failed, ...record.unacknowledged];
  if (open.length + (record.type === "reference" ? record.modifiers.length : 0) >= MAX_OPEN_TRANSACTIONS) {
    const advice = "Wait for them, resolve them, or send the totals that put the failed ones right.";
    return new Refusal(
      "too-many-pending",
      `${MAX_OPEN_TRANSACTIONS} transactions are pending, unknown or failed here. ${advice}`,
    );
  }
  if (record.type !== "ticket") return undefined;
  const named = [...record.bets, ...record.sent, ...record.closings, ...record.partials, ...open];
  const betIds = new Set(named.flatMap(({ betId }) => betId ?? []));
  if (summary.betId === undefined || betIds.has(summary.betId) || betIds.size < MAX_BETS) return undefined;
  const detail = `A ticket has at most ${MAX_BETS} bets, and ${nameOf(record, {})} has that many ids already. Check the ids.`;
  return new Refusal("unknown-bet", detail);
}

export function checkAgainstLedger(content: Content, record: SendingRecord, now: number): Refusal | undefined {
  const kind = kindOf(content);
  if (record.type !== "ticket") return kind.check(content, record, now);
  const undocumented = checkFieldTables(content, record);
  if (undocumented || !record.registration) return undocumented;
  const target = kind.target(content);
  if (target.signature !== record.registration.signature) {
    const detail = `The ticketSignature is not the one registered for ${nameOf(record, {})}. Leave it out to use that one.`;
    return new Refusal("signature-mismatch", detail, { remedy: "force" });
  }
  if (betsIn(record, target).length === 0) {
    const ids = record.bets.flatMap((bet) => (bet.betId === undefined ? [] : JSON.stringify(bet.betId)));
    const advice =
      ids.length > 0 ? `Its bets are ${ids.join(", ")}.` : "Its bets have no ids, so name the whole ticket.";
    return new Refusal("unknown-bet", `There is no ${nameOf(record, target)}. ${advice}`, {
      remedy: "force",
      mtsCode: kind.unknownBetCode,
    });
  }
  return kind.check(content, record, now)?.withRemedy("force");
}

/** The ticket's signature, from the caller or else from the ledger. */
export function signatureFor(ticket: TicketState, given: string | undefined): string | Refusal {
  return (
    given ??
    ticket.registration?.signature ??
    new Refusal("ticket-not-found", `The ${nameOf(ticket, {})} is not registered.`, { remedy: "register-ticket" })
  );
}

/** A computed settlement's basis is its own amount. A format 1 transaction has its basis only in the record. */
export function summaryOf(transaction: Transaction, record: SendingRecord): TransactionSummary {
  const {
    id,
    sequence,
    betId,
    content,
    createdAt: at,
    reply,
    mustMatch,
    addedUp,
    isForced,
    includesPaid,
  } = transaction;
  const effect = kindOf(content).effect(content, reply);
  const computed = transaction.working && true;
  const filed = [...record.queue, ...record.unknown, ...record.failures].find((summary) => summary.id === id);
  const basis = computed && effect ? digestOf(effect.payout) : (transaction.basis ?? filed?.basis);
  const offer = "reference" in content ? content.settlement : undefined;
  return {
    id,
    sequence,
    at,
    kind: content.type,
    betId,
    effect,
    offer,
    basis,
    mustMatch,
    computed,
    addedUp,
    isForced,
    includesPaid,
  };
}

/** How a history entry names its transaction. */
export function about(transaction: Transaction): Pick<Entry, "transactionId" | "kind" | "betId"> {
  return { transactionId: transaction.id, kind: transaction.content.type, betId: transaction.betId };
}

function mustMatchOf(
  { content, working, force, isByPerson }: Submission,
  ticket: TicketState,
  scope: Scope,
): MustMatch | undefined {
  if (content.type !== "ext-settlement" || working) return undefined;
  const due = dueOn(ticket, scope);
  const isHeld = due.type === "suggested" || betsIn(ticket, scope).some(resultHoldOn);
  if (force && (isHeld || due.type === "known")) return undefined;
  return isByPerson && isHeld ? "known-due" : "any-due";
}

/** Accepts a new transaction for delivery and puts it at the end of its record's queue. */
export function submit<R extends SendingRecord>(
  record: R,
  submission: Submission,
  at: DecisionContext,
): TransactionChange<R> | Refusal {
  const kind = kindOf(submission.content);
  const target = kind.target(submission.content);
  const signature = record.type === "ticket" ? signatureFor(record, target.signature) : undefined;
  if (signature instanceof Refusal) return signature;
  const signed = kind.signed(submission.content, signature);
  const content = submission.increment && kind.addUp ? kind.addUp(signed, record, at.now) : signed;
  if (content instanceof Refusal) return content;

  const refusal = submission.force ? undefined : checkAgainstLedger(content, record, at.now);
  if (refusal) return refusal;

  const transaction: Transaction = {
    id: idOf(content),
    version: 0,
    subject: record.subject,
    betId: target.betId,
    sequence: record.sequence + 1,
    content,
    fingerprint: printOf(submission),
    addedUp: submission.increment || undefined,
    isForced: (submission.force && "cashout" in content) || undefined,
    includesPaid:
      (at.policy.payoutRules.partials === "including-paid" && content.type === "ext-settlement") || undefined,
    working: submission.working,
    holdsReferences: submission.holdsReferences || undefined,
    basis: submission.working || record.type !== "ticket" ? undefined : basisOn(record, target),
    mustMatch: record.type === "ticket" ? mustMatchOf(submission, record, target) : undefined,
    status: "pending",
    createdAt: at.now,
    attempts: 0,
    failures: 0,
    nextAttemptAt: at.now,
    giveUpAt: kind.giveUpAt(content, record, at.now, at.policy),
    execution: at.execution,
    checkAt: at.now + STALL_MS,
  };
  const summary = summaryOf(transaction, record);
  const noRoom = checkRoom(record, summary);
  if (noRoom) return noRoom;
  const origin = submission.working ? "Worked out from its results." : "Accepted for delivery.";
  const detail = submission.force ? "Forced past the ledger's checks." : origin;
  const payout = summary.effect && totals(summary.effect.payout);
  const queued = { ...record, sequence: transaction.sequence, queue: [...record.queue, summary] };
  // The reconciliation stops a computed settlement that this cash-out has outdated.
  const overtakes = isPaidCashout(summary) && record.queue.some((older) => older.computed && overlap(older, summary));
  return {
    record: overtakes ? { ...queued, reconcileAt: at.now } : queued,
    transactions: [transaction],
    entries: [
      { type: "transaction-submitted", detail, ...about(transaction), payout, percentage: summary.effect?.share },
    ],
  };
}
