import { fingerprint } from "../fingerprint.ts";
import { type ComputedAmount, favoursALateBet } from "../pricing/assumptions.ts";
import { isSameMoney } from "../pricing/money.ts";
import type { Money } from "../pricing/money-schemas.ts";

/** These holds and disputes need something else than forcing the right result. */
export const HOLD_ADVICE = [
  "late-bet",
  "placement-time",
  "old-rule-4",
  "deduction-window",
  "group-result",
  "two-windows",
  "deduction-twice",
  "later-event",
  "later-event-window",
] as const;
export type HoldAdvice = (typeof HOLD_ADVICE)[number];

/** Why a bet's result is questioned, with the amount that the bet would return if the questioned result were right. */
export interface ResultHold {
  why: string;
  payout?: Money[];
  /** The `inputName` of the result key. */
  fact?: string;
  advice?: HoldAdvice;
  /** What the bet would return if the results in doubt were applied as they stand. This is never suggested. */
  ifApplied?: Money[];
  /** A digest of all that is said of the bet's legs. The gateway cannot tell which of it a person relied on. */
  said?: string;
}

/** Two statements about a bet's result disagree. `payout` is what the bet would return on the one that lost. */
export interface Dispute extends Omit<ResultHold, "ifApplied" | "said"> {
  /** No person has chosen between the statements, so the bet is not settled while it is open. */
  holdsBet?: boolean;
}

/** The results do not decide the bet yet. `resultHold` is set if all that it lacks is a result that is in doubt. */
export interface Undecided {
  type: "undecided";
  resultHold?: ResultHold;
  payout?: never;
  assumptions?: never;
}

/** What a bet's results, payout modifiers and partials say that it returns. */
export type Due = Undecided | ComputedAmount;

/** The least and the most that can be due, whatever becomes of the legs that have no result. */
export interface Bounds {
  least: Money[];
  most: Money[];
  /** The most without the bet's payout modifiers, if that is less. */
  unraised?: Money[];
}

export const UNDECIDED_DUE: Due = { type: "undecided" };

export function isSameDue(a: Due, b: Due): boolean {
  return a.payout && b.payout ? isSameMoney(a.payout, b.payout) : a.payout === b.payout;
}

/** Amounts are digested as text. That is safe because only computed amounts come here, and each has one spelling. */
export function digestOf(payout: Money[]): string {
  return fingerprint(payout.map(({ currency, amount }) => `${amount} ${currency}`)).slice(0, 12);
}

/** Each stated amount keeps this digest of its due, and is not questioned for as long as the due stays the same. */
export function basisOf({ payout, assumptions }: Due): string | undefined {
  // A voided window leaves the amount as it was if a payout modifier covers the leg, and must still count as a change.
  return payout && `${digestOf(payout)}${assumptions?.some(favoursALateBet) ? "?" : ""}`;
}
