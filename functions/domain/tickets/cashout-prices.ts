import {
  difference,
  exact,
  highest,
  isFarAbove,
  isPositive,
  isSameMoney,
  lowest,
  type Money,
  ONE,
  partOf,
  totals,
  ZERO,
} from "../pricing/money.ts";
import { type Bet, mostUnderItsRules } from "../records/bet.ts";
import type { Bounds } from "../records/due.ts";
import { type CashoutStep, positionsOf, type TicketState } from "../records/ticket-state.ts";
import { covers, isPaidCashout, type TransactionSummary } from "../records/transaction-summary.ts";
import { MINUTE_MS } from "../time.ts";
import { partialOf, partialOn } from "./partials.ts";

// A cash-out's price is the operator's affair while a bet is in play. A person is told only of a price that cannot be
// right, as when 15 is paid for a bet that had lost. Messages state running totals, so each step is judged by itself.

/** An inform reports a price that was struck before the call, so a result that is younger than this does not count. */
const INFORM_DELAY_MS = 5 * MINUTE_MS;

export type MispricedStep = CashoutStep & { worth: Bounds };

/** Returns the ticket's cash-out steps once MTS has accepted the message. */
export function withCashoutStep(ticket: TicketState, summary: TransactionSummary): CashoutStep[] | undefined {
  const { effect, sequence, betId, at, isForced } = summary;
  const { cashoutSteps } = ticket;
  const last = cashoutSteps?.findLast((step) => step.betId === betId);
  if (effect?.type !== "cashout" || (last && last.sequence >= sequence)) return cashoutSteps;
  const earlier = partialOf(ticket, "cashout", summary);
  if (earlier && earlier.sequence > sequence) return cashoutSteps;

  const others = cashoutSteps?.filter((step) => step.betId !== betId) ?? [];
  // A person who forces new totals has put the earlier steps right.
  if (isForced && (earlier || last)) return others;
  const [from, upTo] = [earlier?.share ?? "0", effect.share ?? "1"];
  const paid = difference(effect.payout, earlier?.payout ?? []);
  if (exact(from).equals(exact(upTo)) && isSameMoney(paid, [])) return cashoutSteps;
  const struckAt = isPaidCashout(summary) ? at - INFORM_DELAY_MS : at;
  const firstMispriced = cashoutSteps?.filter((step) => step.betId === betId && ifMispriced(ticket, step)).slice(0, 1);
  return [...others, ...(firstMispriced ?? []), { sequence, betId, from, upTo, paid, struckAt }];
}

/** Returns the positions of the bets that the step paid for. Those that had closed count only if all had. */
export function betsBehind(ticket: TicketState, step: CashoutStep): number[] {
  const wasClosed = (index: number): boolean =>
    ticket.closings.some(({ sequence, bets }) => sequence < step.sequence && bets.includes(index));
  const covered = positionsOf(ticket, (bet) => covers(step, bet));
  const open = covered.filter((index) => !wasClosed(index));
  return open.length > 0 ? open : covered;
}

/** Returns what the step's stake could come to. `boundsOn` gives a whole bet's bounds, where its results narrow them. */
export function worthOf(
  ticket: TicketState,
  step: CashoutStep,
  boundsOn: (position: number) => Bounds | undefined = () => undefined,
): Bounds {
  const positions = betsBehind(ticket, step);
  const parts = positions.map((position) => {
    const [bet, bounds] = [ticket.bets[position] as Bet, boundsOn(position)];
    const cancellation = partialOn(ticket, "cancellation", bet);
    const left = cancellation && cancellation.sequence < step.sequence ? ONE.sub(exact(cancellation.share)) : ONE;
    const share = highest(ZERO, lowest(exact(step.upTo), left).sub(exact(step.from)));
    // A bettor may take less for one bet than it has won. For several, the platform may have left a winner out.
    const won = (positions.length > 1 && bet.external && bounds?.least) || [];
    return { least: partOf(won, share), most: partOf(bounds?.most ?? mostUnderItsRules(bet), share) };
  });
  const sum = (end: "least" | "most"): Money[] => totals(parts.flatMap((part) => part[end]));
  // Until a ticket is registered, nobody knows the most that a share of it can return.
  const isUnbounded = positions.length === 0 && exact(step.upTo).gt(exact(step.from));
  return { least: sum("least"), most: isUnbounded ? step.paid : sum("most") };
}

export function ifMispriced(ticket: TicketState, step: CashoutStep): MispricedStep | undefined {
  const worth = step.worth ?? worthOf(ticket, step);
  // A later step that adds nothing for a live stake was probably sent as its own amount, and not as the running total.
  const addsNothing = exact(step.from).gt(ZERO) && !isPositive(step.paid) && isPositive(worth.most);
  const isWrong = addsNothing || isFarAbove(step.paid, worth.most) || isFarAbove(worth.least, step.paid);
  return isWrong ? { ...step, worth } : undefined;
}
