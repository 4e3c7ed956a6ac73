import type Fraction from "fraction.js";
import type { PlacedBet, Stake } from "../../protocol/placement.ts";
import { type Assumption, type ComputedAmount, computedAmount } from "./assumptions.ts";
import { type Lines, lineStake, stakesIn } from "./lines.ts";
import {
  amountIn,
  currenciesOf,
  decimal,
  exact,
  exactText,
  highest,
  isSameCurrency,
  type Money,
  minorUnitDecimals,
  ONE,
  round,
  sum,
  ZERO,
} from "./money.ts";
import type { PayoutRules } from "./payout-rules.ts";
import type { Placement } from "./placement.ts";
import { plus, times } from "./ratio.ts";
import { type Leg, legsOf, linesOf, paysForAWin, type Valued } from "./valuation.ts";
import { type Winnings, winningsOf } from "./winnings.ts";

/** All that a bet's return depends on, beyond how its legs ended. */
export interface Terms {
  placement: Placement;
  placed: PlacedBet;
  rules: PayoutRules;
  /** The most that all the ticket's bets can pay together. */
  ticketCeiling: Money[];
  /** The part of the bet's stake that was cashed out. If `isShared`, the payout is for several bets together. */
  cashout?: { share: string; payout: (Money & { type?: string })[]; isShared: boolean };
  cancellation?: { share: string };
}

/** `payout` is rounded once, to each currency's minor unit. */
export type Return = ComputedAmount & {
  unrounded: Money[];
  /** What was done beyond stake x odds, in words. */
  adjustments: string[];
};

/** Collects what a computation did, and what it had to assume. */
class Notes {
  readonly adjustments = new Set<string>();
  readonly assumptions: Assumption[] = [];

  /** Returns the operator's rule. If that is not set, it returns the usual rule and notes the assumption. */
  rule<Name extends keyof PayoutRules>(
    rules: PayoutRules,
    name: Name,
    usual: NonNullable<PayoutRules[Name]>,
  ): PayoutRules[Name] {
    if (rules[name] === undefined) this.assumptions.push({ code: "rule-not-set", rule: name });
    this.adjustments.add(`${name}: ${rules[name] ?? usual}`);
    return rules[name] ?? usual;
  }
}

export function returnOf(terms: Terms, valued: Valued): Return {
  const { placed, rules } = terms;
  const notes = new Notes();
  const lines = linesOf(valued);
  const currencies = currenciesOf(placed.stake);
  if (lines.odds.gt(ZERO)) {
    if (currencies.length > 1) notes.rule(rules, "severalCurrencies", "separately");
    if (legsOf(valued).some((leg) => leg.repriced)) notes.assumptions.push({ code: "group-not-simply-won" });
    notes.assumptions.push(...doubtfulOddsIn(valued));
  }

  const returnOn = stakeReturns(valued, lines, rules, notes);
  const amounts = currencies.map((currency) => {
    const stakes = stakesIn(placed.stake, currency);
    const gross = lines.odds.equals(ZERO) ? ZERO : sum(stakes.map(returnOn));
    const staked = sum(
      stakes.filter((stake) => stake.type === "cash").map((stake) => lineStake(stake, lines).mul(lines.count)),
    );
    const capped = afterCaps(terms, currency, gross, staked, notes);
    return { currency, isCapped: capped.lt(gross), amount: afterPartials(terms, currency, capped, staked, notes) };
  });
  // MTS does not say whether a cap shrinks with the stake, and the suggestion takes it that it does. A bet that is held
  // for another cause keeps that cause alone, because its incident's id comes from it.
  const left = shareLeft(terms);
  if (notes.assumptions.length === 0 && amounts.some(({ isCapped }) => isCapped) && left.gt(ZERO) && left.lt(ONE))
    notes.assumptions.push({ code: "cap-after-partial" });
  const unrounded = amounts.map(({ currency, amount }) => ({ currency, amount: exactText(amount) }));
  const payout = amounts.map(({ currency, amount }) => ({
    currency,
    amount: decimal(round(amount, minorUnitDecimals(currency), rules.rounding)),
  }));
  return { ...computedAmount(payout, notes.assumptions), unrounded, adjustments: [...notes.adjustments] };
}

/** A person must check odds that come from a modifier which may not count, or from a price that is too high or would undo a boost. */
function doubtfulOddsIn(valued: Valued): Assumption[] {
  const legs = legsOf(valued, true);
  const ofModifiers = legs.flatMap((leg): Assumption | [] => {
    if (!leg.modifier) return [];
    const [{ verdict }, raised] = [leg.modifier, legsOf(leg, true)];
    if (raised.some(({ isInVoidedWindow }) => isInVoidedWindow)) return { code: "modifier-in-voided-window" };
    if (verdict === "window-unsure" || verdict === "late-bet") return { code: verdict };
    return raised.some(({ isDoubted }) => isDoubted) ? { code: "modifier-on-held-result" } : [];
  });
  const priced = legs.filter(({ result }) => result?.type === "win" && result.odds);
  if (priced.some(({ isBoosted }) => isBoosted)) return [...ofModifiers, { code: "starting-price-under-boost" }];
  const atMost = (leg: Leg): Fraction => (leg.modifier ? highest(leg.effectiveOdds, leg.placed.odds) : leg.placed.odds);
  const isAboveMaximum = priced.length > 0 && linesOf(valued).odds.gt(linesOf(valued, atMost).odds);
  return isAboveMaximum ? [...ofModifiers, { code: "starting-price-too-high" }] : ofModifiers;
}

/** Returns a function that gives each stake's return, for a bet that pays something. */
function stakeReturns(valued: Valued, lines: Lines, rules: PayoutRules, notes: Notes): (stake: Stake) => Fraction {
  let winnings: Winnings | undefined;
  return (stake) => {
    if (stake.type === "bonus") return bonusReturn(stake, valued, rules, notes);
    if (stake.type === "cash" || notes.rule(rules, "freeStakes", "winnings-only") === "with-stake") {
      return times(lineStake(stake, lines), lines.odds);
    }
    winnings ??= winningsOf(valued);
    if (winnings.isLowerBound) {
      notes.assumptions.push({ code: "too-many-free-stake-lines" });
    }
    return times(lineStake(stake, lines), winnings.odds);
  };
}

/** MTS documents only that a bonus is paid when every leg wins. Under no rule is it paid without a winning leg. */
function bonusReturn(stake: Stake, valued: Valued, rules: PayoutRules, notes: Notes): Fraction {
  const isEarned =
    legsOf(valued).every((leg) => leg.wonOutright) ||
    (paysForAWin(valued) && notes.rule(rules, "bonus", "all-win-only") === "any-win");
  if (!isEarned) return ZERO;
  notes.adjustments.add(`bonus of ${stake.amount} ${stake.currency} added`);
  return exact(stake.amount);
}

/** Applies the bet's and the ticket's payout caps. The `payoutCap` rule is needed only if the return exceeds a cap. */
function afterCaps(terms: Terms, currency: string, gross: Fraction, staked: Fraction, notes: Notes): Fraction {
  const { placement, placed, rules } = terms;
  const [ofBet, ofTicket] = [placed.context?.payoutCap ?? [], placement.payoutCap ?? []];
  if (gross.equals(ZERO)) return gross;
  const isCapped = (cap: Money[]): boolean => cap.some((one) => isSameCurrency(one.currency, currency));
  if ([ofBet, ofTicket].some((cap) => cap.length > 0 && !isCapped(cap))) {
    notes.assumptions.push({ code: "cap-in-another-currency", currency });
  }
  const isShared = placement.bets.length > 1 && isCapped(ofTicket);
  if (isShared && amountIn(terms.ticketCeiling, currency).gt(amountIn(ofTicket, currency))) {
    notes.assumptions.push({ code: "cap-shared" });
  }

  let amount = gross;
  for (const cap of [ofBet, ofTicket].filter(isCapped).map((sums) => amountIn(sums, currency))) {
    if (amount.lte(cap)) continue;
    const limit = notes.rule(rules, "payoutCap", "excludes-stake") === "excludes-stake" ? plus(cap, staked) : cap;
    if (amount.gt(limit)) amount = limit;
  }
  return amount;
}

function shareLeft({ cashout, cancellation }: Terms): Fraction {
  return cashout || cancellation ? ONE.sub(exact(cashout?.share ?? "0")).sub(exact(cancellation?.share ?? "0")) : ONE;
}

function afterPartials(terms: Terms, currency: string, gross: Fraction, staked: Fraction, notes: Notes): Fraction {
  const { cashout, cancellation, rules } = terms;
  if (!cashout && !cancellation) return gross;
  const cancelled = exact(cancellation?.share ?? "0");
  const left = shareLeft(terms);
  if (left.lt(ZERO) && gross.gt(ZERO)) notes.assumptions.push({ code: "partials-exceed-stake" });
  const remainder = times(gross, highest(ZERO, left));
  if (notes.rule(rules, "partials", "remainder-only") === "remainder-only") return remainder;
  if (cashout?.isShared) {
    notes.assumptions.push({ code: "cashout-shared" });
    return remainder;
  }
  if (cashout?.payout.some(({ type }) => type === "withheld")) {
    notes.assumptions.push({ code: "cashout-withheld" });
  }
  return sum([remainder, amountIn(cashout?.payout ?? [], currency), times(staked, cancelled)]);
}
