import Fraction from "fraction.js";
import type { Amount, PlacedBet, PlacedTicket, Rules, Stake } from "../evidence.ts";
import { type Assumption, type Facts, type Line, linesOf, maxPayoutOf, overLines } from "./lines.ts";
import { amountIn, type Money, mapped, ONE, rounded, sum, ZERO } from "./money.ts";

export interface Terms {
  ticket: PlacedTicket;
  bet: PlacedBet;
  rules: Rules;
  /** `isShared`: its amount is for several bets together. */
  cashedOut?: { share: Fraction; amount: Money; isShared: boolean };
  cancelled?: Fraction;
}

export interface Return {
  amount: Money;
  /** It rests on a rule that is not set or not published, and is only a suggestion. */
  needsRule: boolean;
  /** It rests on a modifier that was sent before the bet was placed, so it is not even suggested. */
  isLate?: boolean;
}

/** One bet's return, in the order of the manual: stakes, caps, partials, and one rounding. */
class Reckoning {
  needsRule: boolean = false;
  readonly #terms: Terms;
  readonly #facts: Facts;
  readonly #lines: Line[];

  constructor(terms: Terms, facts: Facts, assumed: Assumption) {
    this.#terms = terms;
    this.#facts = facts;
    this.#lines = linesOf(terms.bet, facts, assumed);
  }

  amount(): Money {
    const { bet, rules } = this.#terms;
    const gross: Money = sum(bet.stakes.map((stake) => new Map([[stake.currency, this.#returnOn(stake)]])));
    if (gross.size > 1 && this.#lines.some(({ odds }) => odds.gt(0))) this.#rule("severalCurrencies", "separately");
    const net: Money = mapped(gross, (amount, currency) =>
      this.#afterPartials(this.#capped(amount, currency), currency),
    );
    return rounded(net, rules.rounding);
  }

  /** Whether the rule has its usual value, which is also what a suggestion assumes. */
  #rule<Name extends keyof Rules>(name: Name, usual: NonNullable<Rules[Name]>): boolean {
    const value: Rules[Name] = this.#terms.rules[name];
    if (value === undefined) this.needsRule = true;
    return (value ?? usual) === usual;
  }

  #returnOn(stake: Stake): Fraction {
    const lines: Line[] = this.#lines;
    const paying: Line[] = lines.filter(({ odds }) => odds.gt(0));
    if (paying.length === 0) return ZERO;
    if (stake.type === "bonus") {
      if (!paying.some(({ legs }) => legs.some(({ won }) => won))) return ZERO;
      const allWon: boolean = lines.every(({ legs }) => legs.every(({ wonOutright }) => wonOutright));
      return allWon || !this.#rule("bonus", "all-win-only") ? new Fraction(stake.amount) : ZERO;
    }
    const keepsStake: boolean = stake.type === "free" && this.#rule("freeStakes", "winnings-only");
    return overLines(stake, lines, (odds) => (!keepsStake ? odds : odds.gt(1) ? odds.sub(1) : ZERO));
  }

  #cashStaked(currency: string): Fraction {
    return this.#terms.bet.stakes
      .filter((stake) => stake.type === "cash" && stake.currency === currency)
      .reduce((total, stake) => total.add(overLines(stake, this.#lines, () => ONE)), ZERO);
  }

  #capped(gross: Fraction, currency: string): Fraction {
    const { ticket, bet } = this.#terms;
    if (gross.equals(0)) return gross;
    if (ticket.cap?.currency === currency && ticket.bets.length > 1) {
      const together: Money = sum(ticket.bets.map((one) => maxPayoutOf(one, this.#facts.modifiers)));
      if (amountIn(together, currency).gt(ticket.cap.amount)) this.needsRule = true;
    }
    const caps: Amount[] = [bet.cap, ticket.cap].filter((cap) => cap !== undefined);
    let amount: Fraction = gross;
    for (const cap of caps) {
      if (cap.currency !== currency) this.needsRule = true;
      if (cap.currency !== currency || amount.lte(cap.amount)) continue;
      const onTop: Fraction = this.#rule("payoutCap", "excludes-stake") ? this.#cashStaked(currency) : ZERO;
      if (amount.gt(onTop.add(cap.amount))) amount = onTop.add(cap.amount);
    }
    const gone: Fraction = ZERO.add(this.#terms.cashedOut?.share ?? 0).add(this.#terms.cancelled ?? 0);
    if (amount.lt(gross) && gone.gt(0) && gone.lt(1)) this.needsRule = true;
    return amount;
  }

  #afterPartials(amount: Fraction, currency: string): Fraction {
    const { cashedOut, cancelled } = this.#terms;
    if (!cashedOut && !cancelled) return amount;
    const left: Fraction = ONE.sub(cashedOut?.share ?? 0).sub(cancelled ?? 0);
    if (left.lt(0) && amount.gt(0)) this.needsRule = true;
    const remainder: Fraction = left.gt(0) ? amount.mul(left) : ZERO;
    if (this.#rule("partials", "remainder-only")) return remainder;
    if (cashedOut?.isShared) {
      this.needsRule = true;
      return remainder;
    }
    const refund: Fraction = this.#cashStaked(currency).mul(cancelled ?? 0);
    return remainder.add(refund).add(cashedOut ? amountIn(cashedOut.amount, currency) : 0);
  }
}

export function returnOf(terms: Terms, facts: Facts, assumed: Assumption): Return {
  const reckoning: Reckoning = new Reckoning(terms, facts, assumed);
  const amount: Money = reckoning.amount();
  const lines: Line[] = linesOf(terms.bet, facts, assumed);
  const verdicts = lines.some(({ odds }) => odds.gt(0))
    ? lines.flatMap(({ legs }) => legs.map((leg) => leg.verdict))
    : [];
  const isLate: boolean = verdicts.includes("late-bet");
  return { amount, isLate, needsRule: reckoning.needsRule || isLate || verdicts.includes("window-unsure") };
}
