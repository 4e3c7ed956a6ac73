import type { Policy } from "../policy.ts";
import { amountIn, decimal, highest, lowest, type Money, totals } from "../pricing/money.ts";
import type { Terms } from "../pricing/returns.ts";
import type { Bet } from "../records/bet.ts";
import type { Bounds } from "../records/due.ts";
import { isWindow, type PostedStatement } from "../records/result-record.ts";
import type { CashoutStep } from "../records/ticket-state.ts";
import { type FeedReport, timeOf } from "../results/feed-reports.ts";
import { resultsOn } from "../results/leg-results.ts";
import type { PricingInput, TicketWithPlacement } from "../results/pricing-inputs.ts";
import { isVoid } from "../results/statements.ts";
import { betsBehind, worthOf } from "../tickets/cashout-prices.ts";
import { boundsOf } from "./bounds.ts";

// A cash-out's price is questioned only if it fits neither the results that were said before it, nor today's. So a
// correction that comes afterwards can excuse a price, and can never condemn one.

interface Pricing {
  /** The pricing inputs of each bet. */
  held: PricingInput[][];
  policy: Policy;
  termsOf(betIndex: number): Terms;
}

/** A bet in a voided window was void from its placement on, so such a window counts however late it is said. */
function saidBefore({ result, feed, ...input }: PricingInput, time: number): PricingInput {
  const isPostedInTime = (one: PostedStatement): boolean =>
    Math.min(one.at ?? one.postedAt, one.postedAt) < time || (isWindow(one) && isVoid(one));
  const isReportedInTime = (one: FeedReport): boolean => timeOf(one) < time || isWindow(one);
  return {
    ...input,
    result: result && { ...result, statements: result.statements.filter(isPostedInTime) },
    feed: feed && { ...feed, reports: feed.reports.filter(isReportedInTime) },
  };
}

function widest(a: Bounds, b: Bounds): Bounds {
  const each = (end: "least" | "most", pick: typeof lowest): Money[] =>
    totals([...a[end], ...b[end]]).map(({ currency }) => ({
      currency,
      amount: decimal(pick(amountIn(a[end], currency), amountIn(b[end], currency))),
    }));
  return { least: each("least", lowest), most: each("most", highest) };
}

/** Notes what the step's stake was worth, if the results from before it narrow that. */
export function withWorth(
  ticket: TicketWithPlacement,
  step: CashoutStep,
  { held, policy, termsOf }: Pricing,
): CashoutStep {
  const { record } = ticket;
  const boundsOn = (index: number, inputs: PricingInput[]): Bounds | undefined => {
    // The feed's live word settles nothing until it is confirmed, but a bettor can have seen what it reports.
    const known = resultsOn(ticket, index, inputs, { ...policy, feedCertainty: 1 });
    const terms = { ...termsOf(index), cashout: undefined, cancellation: undefined };
    return known.effective.size > 0 ? boundsOf(terms, known, (record.bets[index] as Bet).maxPayout) : undefined;
  };
  const narrowed = betsBehind(record, step).flatMap((index): [number, Bounds][] => {
    const inputs = held[index] ?? [];
    const then = boundsOn(
      index,
      inputs.map((input) => saidBefore(input, step.struckAt)),
    );
    const today = then && boundsOn(index, inputs);
    return then && today ? [[index, widest(then, today)]] : [];
  });
  const bounds = new Map(narrowed);
  return { ...step, worth: bounds.size > 0 ? worthOf(record, step, (index) => bounds.get(index)) : undefined };
}
