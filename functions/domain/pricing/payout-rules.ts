import * as z from "zod";
import { Rounding } from "./money-schemas.ts";

/** The operator's payout rules, where MTS has published none. A bet that needs an unset rule waits for a person. */
export const PayoutRules = z.strictObject({
  rounding: Rounding.default("down"),
  /** Whether a winning free stake is paid back with its winnings. */
  freeStakes: z.enum(["winnings-only", "with-stake"]).optional(),
  /** Whether a bonus is paid only when every leg wins outright, or whenever a paying line has a winning leg. */
  bonus: z.enum(["all-win-only", "any-win"]).optional(),
  /** Whether the stake is paid on top of a payout cap or counts towards it. */
  payoutCap: z.enum(["excludes-stake", "includes-stake"]).optional(),
  /** Each currency's stake returns in that currency. */
  severalCurrencies: z.enum(["separately"]).optional(),
  /** Whether a settlement repeats what a partial cash-out or cancellation has already paid. */
  partials: z.enum(["remainder-only", "including-paid"]).optional(),
});
export type PayoutRules = z.infer<typeof PayoutRules>;

const PAYING: Record<"least" | "most", Partial<PayoutRules>> = {
  least: {
    freeStakes: "winnings-only",
    bonus: "all-win-only",
    payoutCap: "includes-stake",
    partials: "remainder-only",
  },
  most: { freeStakes: "with-stake", bonus: "any-win", payoutCap: "excludes-stake", partials: "including-paid" },
};

/** Gives each rule that is not set the value that pays the least, or the most. */
export function rulesThatPay(end: "least" | "most", rules: PayoutRules): PayoutRules {
  const set = Object.entries(rules).filter(([, value]) => value !== undefined);
  return { ...rules, severalCurrencies: "separately", ...PAYING[end], ...Object.fromEntries(set) };
}
