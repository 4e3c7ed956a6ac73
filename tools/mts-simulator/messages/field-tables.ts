import type { Content } from "./envelope.ts";
import type { Payout } from "./fields.ts";

const HIGHEST_VALIDATION_CODE: number = 100_000;

/** What Sportradar's field tables forbid in a message that its schema allows, if anything. */
export function fieldTableFault(content: Content): string | undefined {
  if (content.type === "cashout-inform" && content.validation.code > HIGHEST_VALIDATION_CODE) {
    return `$.content.validation.code: above ${HIGHEST_VALIDATION_CODE}`;
  }
  const body: Content = "cashout" in content ? content.cashout : content;
  const payouts: Payout[] = "details" in body && "payout" in body.details ? body.details.payout : [];
  for (const { type, currency, amount } of payouts) {
    if (type === "free") return "payout.type: must be cash or withheld";
    if (!/^([A-Z]{3}|mBTC)$/.test(currency)) return "payout.currency: not an ISO 4217 code";
    if (/^\d{9}/.test(amount)) return "payout.amount: more than 8 digits";
  }
  return undefined;
}
