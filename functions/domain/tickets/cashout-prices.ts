import { difference, exact, isFarAbove, type Money, partOf, totals } from "../pricing/money.ts";
import type { Bet } from "../records/bet.ts";
import type { Bounds } from "../records/due.ts";
import { type CashoutStep, positionsOf, type TicketState } from "../records/ticket-state.ts";
import { covers, isPaidCashout, type TransactionSummary } from "../records/transaction-summary.ts";
import { MINUTE_MS } from "../time.ts";
import { partialOf } from "./partials.ts";

// A cash-out's price is the operator's affair while a bet is in play. A person is told only if the results that were
// known when it was struck rule that price out, as when 15 is paid for a bet that had lost.

/** An inform reports a price that was struck before the call, so a result that is younger than this does not count. */
const INFORM_DELAY_MS = 5 * MINUTE_MS;

/** Returns the ticket's cash-out steps once MTS has accepted the message. */
export function withCashoutStep(ticket: TicketState, summary: TransactionSummary): CashoutStep[] | undefined {
  const { effect, sequence, betId, at } = summary;
  const own = ticket.cashoutSteps?.filter((step) => step.betId === betId) ?? [];
  const last = own.at(-1);
  if (effect?.type !== "cashout" || (last && last.sequence > sequence)) return ticket.cashoutSteps;

  const earlier = partialOf(ticket, "cashout", summary);
  const [from, upTo] = [earlier?.share ?? "0", effect.share ?? "1"];
  const added = difference(effect.payout, earlier?.payout ?? []);
  // A cash-out for the same share again corrects the last one's amount.
  const corrected = last && exact(last.upTo).equals(exact(upTo)) ? last : undefined;
  const step: CashoutStep = corrected
    ? { ...corrected, sequence, paid: effect.share ? totals([...corrected.paid, ...added]) : added }
    : { sequence, betId, from, upTo, paid: added, struckAt: isPaidCashout(summary) ? at - INFORM_DELAY_MS : at };
  const questioned = own.filter((one) => one.worth && one !== corrected).slice(0, 1);
  const others = ticket.cashoutSteps?.filter((one) => one.betId !== betId) ?? [];
  return [...others, ...questioned, ...(exact(step.upTo).gt(exact(step.from)) ? [step] : [])];
}

/** Returns the positions of the bets that the step paid for. Those that had closed count only if all had. */
export function betsBehind(ticket: TicketState, step: CashoutStep): number[] {
  const wasClosed = (index: number): boolean =>
    ticket.closings.some(({ sequence, bets }) => sequence < step.sequence && bets.includes(index));
  const covered = positionsOf(ticket, (bet) => covers(step, bet));
  const open = covered.filter((index) => !wasClosed(index));
  return open.length > 0 ? open : covered;
}

/** Sets or clears the step's `worth`. `boundsOn` gives a whole bet's bounds on the results from before the step. */
export function judgedStep(
  ticket: TicketState,
  step: CashoutStep,
  boundsOn: (position: number) => Bounds | undefined,
): CashoutStep {
  const bets = betsBehind(ticket, step).map((position) => ({
    ...(ticket.bets[position] as Bet),
    bounds: boundsOn(position),
  }));
  const share = (sums: Money[]): Money[] => partOf(totals(sums), exact(step.upTo).sub(exact(step.from)));
  // A bettor may take less for one bet than it has won. For several, the platform may have left a winner out.
  const least = share(bets.flatMap(({ external, bounds }) => (bets.length > 1 && external && bounds?.least) || []));
  const most = share(bets.flatMap(({ bounds, maxPayout }) => bounds?.most ?? maxPayout));
  const isRuledOut = bets.some(({ bounds }) => bounds) && (isFarAbove(step.paid, most) || isFarAbove(least, step.paid));
  return { ...step, worth: isRuledOut ? { least, most } : undefined };
}
