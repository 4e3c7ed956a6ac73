import type { Money } from "./money-schemas.ts";
import type { PayoutRules } from "./payout-rules.ts";

/** What the gateway had to assume to compute an amount. Such an amount is never sent automatically. */
export type Assumption =
  | { code: "rule-not-set"; rule: keyof PayoutRules }
  | { code: "cap-in-another-currency"; currency: string }
  | { code: PlainAssumption }
  /** Format 1 stored an assumption as a sentence. This case keeps a sentence that matches no code. */
  | { code: "from-format-1"; text: string };

export type PlainAssumption =
  | "group-not-simply-won"
  | "too-many-free-stake-lines"
  | "cap-shared"
  | "cap-after-partial"
  | "cashout-shared"
  | "cashout-withheld"
  | "partials-exceed-stake"
  | "amount-shared"
  | "settled-amount-unexplained"
  | "cashout-in-amount"
  | "rule-was-not-set"
  | "window-unsure"
  | "late-bet"
  | "modifier-in-voided-window"
  | "modifier-on-held-result"
  | "starting-price-under-boost"
  | "starting-price-too-high";

/** The amount includes a payout modifier that a late bet should not get, so it is no guide to what is right. */
export function favoursALateBet({ code }: Assumption): boolean {
  return code === "late-bet" || code === "modifier-in-voided-window";
}

/** An amount that the gateway computed. It is only a suggestion for a person if it rests on an assumption. */
export type ComputedAmount =
  | { type: "known"; payout: Money[]; assumptions?: never }
  | { type: "suggested"; payout: Money[]; assumptions: Assumption[] };

export function computedAmount(payout: Money[], assumed: Assumption[]): ComputedAmount {
  const assumptions = [...new Map(assumed.map((one) => [JSON.stringify(one), one])).values()];
  return assumptions.length > 0 ? { type: "suggested", payout, assumptions } : { type: "known", payout };
}
