import * as z from "zod";
import { Content, type KindName } from "../../protocol/operations.ts";
import { Reply } from "../../protocol/reply.ts";
import { fingerprint } from "../fingerprint.ts";
import { Working } from "../pricing/working.ts";
import { Subject } from "../records/subject.ts";
import { MustMatch } from "../records/transaction-summary.ts";

export const TransactionStatus = z.enum(["pending", "accepted", "rejected", "unknown", "expired", "withdrawn"]);
export type TransactionStatus = z.infer<typeof TransactionStatus>;

export const AcknowledgementStatus = z.enum(["owed", "confirmed", "failed"]);

export const Warning = z.object({ code: z.enum(["differs-from-due", "above-maximum"]), detail: z.string() });
export type Warning = z.infer<typeof Warning>;

const AnyTransaction = z.object({
  id: z.string(),
  version: z.int(),
  subject: Subject.extend({ type: z.enum(["ticket", "reference"]) }),
  betId: z.string().optional(),
  sequence: z.int(),
  /** The message for MTS. It is fixed before the first attempt, so every attempt says the same. */
  content: Content,
  /** A digest of the caller's request, by which a repeat is known. `content` may have more, such as the signature. */
  fingerprint: z.string(),
  /** The gateway added the totals up from steps, so they leave out any step that failed. */
  addedUp: z.boolean().optional(),
  /** A person forced this cash-out, and so stands by its totals. */
  isForced: z.boolean().optional(),
  /** The settlement was submitted under `partials: including-paid`. */
  includesPaid: z.boolean().optional(),
  /** For an amount that a caller stated, this is a digest of what the bets were due at that time. */
  basis: z.string().optional(),
  mustMatch: MustMatch.optional(),
  /** What the attention list will say of the amount, as judged when it was submitted or last recovered. */
  warnings: z.array(Warning).optional(),
  createdAt: z.number(),
  attempts: z.int(),
  /** How many tries led to a wait, including those that never reached MTS. The backoff grows with this count. */
  failures: z.int(),
  /** MTS may have applied an attempt without the gateway learning of it. */
  inDoubt: z.boolean().optional(),
  nextAttemptAt: z.number(),
  giveUpAt: z.number(),
  /** When the sweep next checks that something is still delivering the transaction or its acknowledgement. */
  checkAt: z.number().optional(),
  /** How the gateway computed a settlement from results, with one entry for each bet. */
  working: z.array(Working).optional(),
  /** A payout modifier could change this computed settlement. */
  holdsReferences: z.boolean().optional(),
  reply: Reply.optional(),
});

const Pending = AnyTransaction.extend({
  status: z.literal("pending"),
  /** This is written before a send and removed with its outcome, so that a crash in between leaves a trace. */
  attempt: z.object({ correlationId: z.string(), startedAt: z.number(), leaseUntil: z.number() }).optional(),
  /** The workflow execution that delivers the transaction. */
  execution: z.string().optional(),
});
export type PendingTransaction = z.infer<typeof Pending> & { finishedAt?: never; acknowledgement?: never };

const Finished = AnyTransaction.extend({
  status: TransactionStatus.exclude(["pending"]),
  finishedAt: z.number(),
  acknowledgement: AcknowledgementStatus.optional(),
});
export type FinishedTransaction = z.infer<typeof Finished> & { attempt?: never; execution?: never };

export type Transaction = PendingTransaction | FinishedTransaction;
export const Transaction: z.ZodType<Transaction> = z.discriminatedUnion("status", [Pending, Finished]);

export function isPending(transaction: Transaction): transaction is PendingTransaction {
  return transaction.status === "pending";
}

/** The same kind and business id always name the same transaction. */
export function transactionId(kind: KindName, businessId: string): string {
  return fingerprint([kind, businessId]);
}
