import * as z from "zod";
import type { Payout } from "../../protocol/fields.ts";
import type { ModifierSettlement } from "../../protocol/modifier.ts";

// A ticket's record keeps a summary of each transaction that still matters to it, so that a rule needs no other row.

/** The bets that a message is about. Without `betId` it is about the whole ticket. */
export interface Scope {
  betId?: string;
}

export function covers(scope: Scope, bet: Scope): boolean {
  return scope.betId === undefined || scope.betId === bet.betId;
}

export function overlap(a: Scope, b: Scope): boolean {
  return covers(a, b) || covers(b, a);
}

export type PayoutLine = Omit<Payout, "traceId">;

/** What a transaction does to its bets once MTS accepts it. A `loss` is MTS's code -207, which says that a bet lost. */
export interface Effect {
  type: "settlement" | "loss" | "cashout" | "cancellation";
  /** The share of the stake, from 0 to 1, if the message is a partial one. A partial closes no bet. */
  share?: string;
  payout: PayoutLine[];
}

/**
 * What a caller's settlement is compared with, even while its bets are due what they were due when it was submitted.
 * - `any-due`: nobody has decided on it, so it must match a due, even a suggested one, and its result must not be held.
 * - `known-due`: a person settled a held bet, so the amount stands until the due is known.
 * - Neither: a person forced it on a due that they could see, or an earlier release let it stand.
 */
export const MustMatch = z.enum(["any-due", "known-due"]);
export type MustMatch = z.infer<typeof MustMatch>;

export interface TransactionSummary extends Scope {
  id: string;
  sequence: number;
  at: number;
  kind: string;
  effect?: Effect;
  /** What a payout modifier offers. */
  offer?: ModifierSettlement;
  /** A digest of what the bets were due when the transaction was submitted, if they were decided. */
  basis?: string;
  mustMatch?: MustMatch;
  /** The gateway computed the amount from results. */
  computed?: boolean;
  /** The gateway added the totals up from steps, so they leave out any step that had failed. */
  addedUp?: boolean;
  /** A person forced this cash-out. */
  isForced?: boolean;
  /** The amount repeats what partial cash-outs have paid. */
  includesPaid?: boolean;
  /** What went wrong, once that is worth a person's time. */
  detail?: string;
  /** What the transaction has waited too long for. */
  stalledBy?: "transaction" | "result";
}

export interface UnknownTransaction extends TransactionSummary {
  detail: string;
}

export interface Failure extends UnknownTransaction {
  status: "rejected" | "expired" | "withdrawn";
  endedAt: number;
  mtsCode?: number;
  /** A person has resolved this caller's settlement as rejected. It stays listed, but holds no bet back from its due. */
  isResolved?: boolean;
}

/** A message that MTS has accepted. */
export interface ConfirmedMessage extends Effect, Scope {
  sequence: number;
}

/** The running total of partial cash-outs or cancellations, on a bet or on the whole ticket. */
export interface PartialClose extends ConfirmedMessage {
  type: "cashout" | "cancellation";
  share: string;
}

/** An accepted message that closed bets. */
export interface ClosingMessage
  extends ConfirmedMessage,
    Pick<TransactionSummary, "at" | "basis" | "mustMatch" | "addedUp" | "includesPaid"> {
  /** The positions of the bets that it closed. There are none while the ticket is not registered. */
  bets: number[];
  /** A message for a ticket of several bets found none open, so it replaced earlier ones. Only format 3 keeps this. */
  isCorrection?: boolean;
}

export function closesBets(summary: Pick<TransactionSummary, "effect">): boolean {
  return summary.effect !== undefined && summary.effect.share === undefined;
}

/** A cash-out inform reports money that the bettor has had already, whatever MTS makes of it. */
export function isPaidCashout<T extends TransactionSummary>(summary: T): summary is T & { effect: Effect } {
  return summary.kind === "cashout-inform" && summary.effect !== undefined;
}

/** A ticket-level settlement states the ticket's total, whichever of its bets were still open. */
export function isTotal(message: Pick<ConfirmedMessage, "type" | "betId">): boolean {
  return message.type === "settlement" && message.betId === undefined;
}
