import type { PlacedBet } from "../../protocol/placement.ts";
import { cashStaked, payoutOf } from "./lines.ts";
import type { Modifier } from "./modifier.ts";
import { amountIn, currenciesOf, decimal, exceeds, type Money } from "./money.ts";
import { type PayoutRules, rulesThatPay } from "./payout-rules.ts";
import type { Placement } from "./placement.ts";
import { returnOf } from "./returns.ts";
import { linesOf, valueBet } from "./valuation.ts";

/** The most that a bet can pay under these payout modifiers. */
export function ceilingUnder(placed: PlacedBet, modifiers: Modifier[]): Money[] {
  return payoutOf(placed.stake, linesOf(valueBet(placed.selections, { results: new Map(), modifiers }, "won")));
}

/** Returns the most that a bet can return, if a cap or the rule for free stakes may keep that below its ceiling. */
export function cappedReturn(
  placement: Placement,
  placed: PlacedBet,
  rules: PayoutRules,
  modifiers: Modifier[] = [],
): Money[] | undefined {
  const isCapped = [placed.context?.payoutCap, placement.payoutCap].some((cap) => cap?.length);
  const keepsAStake =
    rules.freeStakes === "winnings-only" && placed.stake.some(({ type }) => type !== "cash" && type !== "bonus");
  if (!isCapped && !keepsAStake) return undefined;
  const terms = { placement, placed, rules: rulesThatPay("most", { ...rules, rounding: "up" }), ticketCeiling: [] };
  return returnOf(terms, valueBet(placed.selections, { results: new Map(), modifiers }, "won")).payout;
}

/** Returns the cap that several bets share, with their cash stakes on top unless the rule says that it includes them. */
export function sharedCap({ payoutCap = [], bets }: Placement, rules: PayoutRules): Money[] | undefined {
  if (bets.length < 2 || payoutCap.length === 0) return undefined;
  const staked = rules.payoutCap === "includes-stake" ? [] : bets.flatMap(cashStaked);
  return currenciesOf(payoutCap).map((currency) => ({
    currency,
    amount: decimal(amountIn(payoutCap, currency).add(amountIn(staked, currency))),
  }));
}

/** A limit never falls, so that a rule which is set later does not put an amount that was right above the maximum. */
export function higherLimit(stored: Money[] | undefined, today: () => Money[] | undefined): Money[] | undefined {
  const limit = stored && today();
  return limit && (exceeds(limit, stored) ? limit : stored);
}
