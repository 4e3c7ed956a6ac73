import type { HoldCause } from "../books/steps.ts";
import type { Assumption, PlainAssumption } from "../pricing/assumptions.ts";
import { PayoutRules } from "../pricing/payout-rules.ts";

// These clauses are stored in tickets, and an incident's public id is a hash of them. So never edit one: add a code.

/** Why an item is on the attention list, where its `reason` alone does not say. */
export type ItemCause =
  | HoldCause
  | {
      code:
        | "cashout-unconfirmed"
        | "cashout-in-total"
        | "not-submitted"
        | "resettlement-failed"
        | "won-after-default-loss";
    };

type PlainCode = Exclude<
  ItemCause["code"],
  "rule-not-set" | "cap-in-another-currency" | "would-be-refused" | "from-format-1"
>;

const ASSUMPTIONS: Record<PlainAssumption, string> = {
  "group-not-simply-won": "part of a custom bet or boosted group did not simply win",
  "too-many-free-stake-lines": "a free stake is on over 4096 paying lines, of which some pay less than their stake",
  "cap-shared": "the ticket's payout cap is shared by several bets, and is not applied to their sum",
  "cap-after-partial": "its payout cap may or may not shrink with the part of its stake that is gone",
  "cashout-shared": "a ticket-level cash-out is shared by several bets",
  "cashout-withheld": "part of its cash-out was withheld, and a settlement that repeats it must say so",
  "partials-exceed-stake": "its partial cash-outs and cancellations add up to more than its stake",
  "amount-shared": "it shares its amount with other bets",
  "settled-amount-unexplained": "its results do not match what it was settled at",
  "cashout-in-amount": "that amount includes a cash-out, which was booked apart from its loss",
  "rule-was-not-set": "a payout rule was not set when it came",
  "window-unsure": "MTS may have closed its window for corrections before the payout modifier came",
  "late-bet": "it was placed after its payout modifier was sent",
  "modifier-in-voided-window": "a payout modifier raises a leg that was placed in a voided window",
  "modifier-on-held-result": "the result of a leg that it raises is in doubt",
  "starting-price-under-boost": "a starting price would replace the odds of a boost",
  "starting-price-too-high": "a starting price takes it above its maximum payout",
};

const CLAUSES: Record<PlainCode, string> = {
  ...ASSUMPTIONS,
  "cashout-unreported": "a cash-out was paid that MTS does not hold",
  "cashout-unconfirmed": "MTS has not confirmed a cash-out that may have been paid",
  "cashout-in-total": "its total has replaced a cash-out, and that bet may be owed nothing more",
  // A rejected or expired settlement is listed as that transaction, so only a withdrawn one needs a clause.
  "settlement-failed": "its settlement was withdrawn",
  "placement-under-review": "its placement is under manual review",
  "message-for-unknown-bet": "MTS has accepted a message for a bet id that the ticket does not have",
  "sportradar-bets-without-ids":
    "its bets have no ids, and MTS does not say whether a ticket's amount includes its Sportradar bets",
  "closed-bet-without-ids": "another bet of the ticket is closed, and they have no ids",
  "result-disputed": "its result is disputed",
  "does-not-fit-a-settlement": "its amounts or currencies do not fit a settlement",
  "not-submitted": "it could not be when its results came",
  "resettlement-failed": "each was to correct a settled bet",
  "won-after-default-loss": "their results say that they won",
};

export function causeText(cause: ItemCause): string {
  switch (cause.code) {
    case "rule-not-set":
      return `payoutRules.${cause.rule} is not set`;
    case "cap-in-another-currency":
      return `a payout cap is in another currency than ${cause.currency}`;
    case "would-be-refused":
      return `it would be refused (${cause.refusal})`;
    case "from-format-1":
      return cause.text;
    default:
      return CLAUSES[cause.code];
  }
}

export const causesText = (causes: ItemCause[]): string => causes.map(causeText).join(", and ");

/** The assumption that a stored clause stands for. */
export function assumptionIn(text: string): Assumption {
  const candidates: Assumption[] = [
    ...PayoutRules.keyof().options.map((rule) => ({ code: "rule-not-set", rule }) as const),
    ...(Object.keys(ASSUMPTIONS) as PlainAssumption[]).map((code) => ({ code })),
    { code: "cap-in-another-currency", currency: text.slice(text.lastIndexOf(" ") + 1) },
  ];
  return candidates.find((candidate) => causeText(candidate) === text) ?? { code: "from-format-1", text };
}
