import { isFarAbove, isFarFrom, isPositive, type Money, rounded, totals } from "../pricing/money.ts";
import { rulesThatPay } from "../pricing/payout-rules.ts";
import { type Return, returnOf, type Terms } from "../pricing/returns.ts";
import { type LegResult, type LegResults, type OpenLegs, valueBet } from "../pricing/valuation.ts";
import { type Bet, isCashedOutOrCancelled } from "../records/bet.ts";
import type { Bounds } from "../records/due.ts";
import type { TicketState } from "../records/ticket-state.ts";
import type { BetResults } from "../results/leg-results.ts";
import { closingOf } from "../tickets/accepted-messages.ts";
import { holdsModifiers } from "../tickets/dues.ts";

// An amount that is stated while some results are missing can still be checked against those that are known.

/** Returns what a bet can still come to, if its results narrow that. A leg that is in doubt counts as void. */
export function boundsOf(terms: Terms, known: BetResults, maxPayout: Money[]): Bounds | undefined {
  const returnIf = (assume: OpenLegs, knowledge: LegResults): Return =>
    returnOf(
      { ...terms, rules: rulesThatPay(assume === "won" ? "most" : "least", terms.rules) },
      valueBet(terms.placed.selections, knowledge, assume),
    );
  const atBest = [...known.effective].flatMap(([key, { result, doubt, deduction }]): [string, LegResult][] => {
    if (doubt) return [[key, { type: "void" }]];
    return result.type === "undecided" && deduction ? [[key, { type: "win", deduction }]] : [];
  });
  const worst = returnIf("lost", known);
  const least = worst.type === "known" ? worst.payout : [];
  const results = new Map([...known.results, ...atBest]);
  const most = returnIf("won", { ...known, results }).payout;
  const plain = known.modifiers.length > 0 ? returnIf("won", { ...known, results, modifiers: [] }).payout : most;
  const unraised = isPositive(plain) && isFarAbove(most, plain) ? plain : undefined;
  return isPositive(least) || isFarAbove(rounded(maxPayout, "up"), most) || unraised
    ? { least, most, unraised }
    : undefined;
}

/** A total that closes the rest of a ticket includes each earlier settlement at its own amount. */
function settledAlone(ticket: TicketState, index: number): Bounds | undefined {
  const closing = closingOf(ticket, index);
  const leavesOthers = ticket.bets.some((_, other) => closingOf(ticket, other)?.betId === undefined);
  if (closing?.type !== "settlement" || closing.betId === undefined || !leavesOthers) return undefined;
  const amount = totals(closing.payout);
  return holdsModifiers(ticket.bets[index] as Bet) ? undefined : { least: amount, most: amount };
}

/** A ticket's total may leave out the Sportradar bets and the cash-outs, or may count them in full. */
export function boundsOfTotal(ticket: TicketState): Bounds | undefined {
  const live = ticket.bets.filter((bet) => !isCashedOutOrCancelled(bet));
  if (!live.some(({ due, bounds }) => due.type === "known" || bounds)) return undefined;
  const boundsOn = (bet: Bet): Bounds | undefined =>
    bet.due.type === "known"
      ? { least: bet.due.payout, most: bet.due.payout }
      : (settledAlone(ticket, ticket.bets.indexOf(bet)) ?? bet.bounds);
  const cashouts = [...ticket.closings, ...ticket.partials].filter(({ type }) => type === "cashout");
  return {
    least: totals(live.flatMap((bet) => (bet.external && boundsOn(bet)?.least) || [])),
    most: totals([
      ...live.flatMap((bet) => boundsOn(bet)?.most ?? rounded(bet.maxPayout, "up")),
      ...cashouts.flatMap(({ payout }) => payout),
    ]),
  };
}

/** The most that a bet returns without its payout modifier is no amount that it can return with it, except by chance. */
export function leavesOutAModifier({ unraised }: Bounds, amount: Money[]): boolean {
  return unraised !== undefined && !isFarFrom(unraised, amount);
}

export function isOutside(bounds: Bounds, amount: Money[]): boolean {
  return isFarAbove(bounds.least, amount) || isFarAbove(amount, bounds.most) || leavesOutAModifier(bounds, amount);
}
