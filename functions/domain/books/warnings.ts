import { exceeds, inWords, isFarFrom, isPositive, type Money, totals } from "../pricing/money.ts";
import { isCashedOutOrCancelled } from "../records/bet.ts";
import type { Bounds } from "../records/due.ts";
import type { SendingRecord } from "../records/record.ts";
import { betsIn, type TicketState } from "../records/ticket-state.ts";
import { isPaidCashout, overlap, type TransactionSummary } from "../records/transaction-summary.ts";
import { Refusal } from "../refusal.ts";
import { projected } from "../tickets/accepted-messages.ts";
import { ifMispriced, type MispricedStep } from "../tickets/cashout-prices.ts";
import { basisOn, dueOn, isOutdated } from "../tickets/dues.ts";
import { unclearCashoutsOn, withTicketCashout } from "../tickets/unclear-cashouts.ts";
import type { TransactionChange } from "../transactions/change.ts";
import { summaryOf } from "../transactions/submission.ts";
import type { Warning } from "../transactions/transaction.ts";
import { boundsOfTotal, isOutside, leavesOutAModifier } from "./bounds.ts";
import { type Excess, excessesOn } from "./maximum.ts";

// A warning tells a caller at once that the attention list will show their amount.

export function excessInWords({ booked, most }: Excess): string {
  return `${inWords(booked)} is more than the ${inWords(most)} that its cash-outs and the rest of it can come to.`;
}

export function boundsInWords(bounds: Bounds, amount: Money[]): string {
  const { least, most } = bounds;
  if (leavesOutAModifier(bounds, amount))
    return `that is its full return without its payout modifier, which raises it to ${inWords(most)}`;
  return `its results so far leave a return from ${inWords(least) || "nothing"} to ${inWords(most)}`;
}

function differsFromDue(ticket: TicketState, summary: TransactionSummary): Warning | undefined {
  const { effect, computed, mustMatch, basis } = summary;
  const isCompared = betsIn(ticket, summary).some((bet) => bet.external && !isCashedOutOrCancelled(bet));
  if (effect?.type !== "settlement" || computed || !isCompared) return undefined;
  const due = dueOn(ticket, summary);
  const isLetStand = !mustMatch && basis === basisOn(ticket, summary);
  if (due.type !== "known" || isLetStand || !isFarFrom(due.payout, effect.payout)) return undefined;
  const detail = `It states ${inWords(totals(effect.payout))}, and its results return ${inWords(due.payout)}.`;
  return { code: "differs-from-due", detail };
}

function outOfBounds(ticket: TicketState, summary: TransactionSummary): Warning | undefined {
  const { effect, mustMatch } = summary;
  const [bet, ...others] = betsIn(ticket, summary);
  if (!effect || !bet || mustMatch !== "any-due" || dueOn(ticket, summary).type !== "undecided") return undefined;
  const bounds = others.length > 0 ? boundsOfTotal(ticket) : bet.bounds;
  if (!bounds || !isOutside(bounds, totals(effect.payout))) return undefined;
  return {
    code: "differs-from-due",
    detail: `It states ${inWords(totals(effect.payout))}, and ${boundsInWords(bounds, totals(effect.payout))}.`,
  };
}

function besideAWinner(ticket: TicketState, summary: TransactionSummary): Warning | undefined {
  const bets = withTicketCashout(ticket, summary);
  const winnings = unclearCashoutsOn({ ...ticket, bets }).flatMap(({ position, won }) =>
    bets[position]?.ticketCashout?.sequence === summary.sequence ? won : [],
  );
  const detail = `The ticket has bets that have won ${inWords(totals(winnings))}. To leave no doubt about those, cash out by betId.`;
  return winnings.length > 0 ? { code: "differs-from-due", detail } : undefined;
}

export function cashoutPriceInWords({ from, upTo, paid, worth: { least, most } }: MispricedStep): string {
  const step = `For the stake between the shares ${from} and ${upTo}, the cash-out adds ${inWords(paid)}.`;
  const [end, worth] = exceeds(paid, most) || !isPositive(least) ? ["at most", most] : ["at least", least];
  return `${step} That stake was worth ${end} ${inWords(worth) || "0"} by then.`;
}

function mispriced(ticket: TicketState, summary: TransactionSummary, now: number): Warning | undefined {
  const ifAccepted = withItsCashouts(ticket, summary, now);
  const step = ifAccepted.cashoutSteps?.find(({ sequence }) => sequence === summary.sequence);
  const wrong = step && ifMispriced(ifAccepted, step);
  return wrong && { code: "differs-from-due", detail: cashoutPriceInWords(wrong) };
}

function aboveMaximum(ticket: TicketState, summary: TransactionSummary, now: number): Warning | undefined {
  // A ticket can have 200 transactions queued, so those that cannot change this one's figures are left out.
  const isRestated = ({ effect, betId, sequence }: TransactionSummary): boolean =>
    [effect, summary.effect].every((one) => one?.type === "settlement") &&
    betId === summary.betId &&
    sequence < summary.sequence;
  const queue = ticket.queue.filter(
    (queued) => overlap(queued, summary) && !isRestated(queued) && !isOutdated(ticket, queued),
  );
  // A paid cash-out can show at once that a settlement was too high, whatever MTS then makes of it.
  const excesses = [
    ...(isPaidCashout(summary) ? excessesOn(ticket) : []),
    ...excessesOn(projected({ ...ticket, queue }, now)),
  ];
  const excess = excesses.find((one) => overlap(one, summary));
  return excess && { code: "above-maximum", detail: excessInWords(excess) };
}

/** Returns the ticket as it will be if MTS accepts its queued partials, and this transaction if it is a cash-out. */
export function withItsCashouts(ticket: TicketState, { id }: { id: string }, now: number): TicketState {
  const queue = ticket.queue.filter(
    (one) => one.effect?.share !== undefined || (one.id === id && one.effect?.type === "cashout"),
  );
  return projected({ ...ticket, queue }, now);
}

interface WarningContext {
  now: number;
  /** Refuse the transaction instead of warning, unless its money is paid already. */
  isStrict: boolean;
  /** The record priced on the latest inputs, where its stored figures may be behind. A new cash-out is applied to it. */
  today?: SendingRecord;
}

/** Notes the warnings on the change's transaction, if that is pending or accepted. */
export function withWarnings(
  change: TransactionChange,
  { now, isStrict, today }: WarningContext,
): TransactionChange | Refusal {
  const { record } = change;
  const [transaction] = change.transactions;
  if (record.type !== "ticket" || (transaction.status !== "pending" && transaction.status !== "accepted"))
    return change;
  const summary = summaryOf(transaction, record);
  const priced = today?.type === "ticket" ? today : record;
  const excess = summary.effect && aboveMaximum(record, summary, now);
  const ofItsAmount =
    summary.effect?.type === "cashout"
      ? (besideAWinner(record, summary) ?? (excess ? undefined : mispriced(priced, summary, now)))
      : (differsFromDue(priced, summary) ?? outOfBounds(priced, summary));
  const warnings = [ofItsAmount, excess].filter((warning) => warning !== undefined);
  const [first] = warnings;
  if (first && isStrict && !isPaidCashout(summary)) return new Refusal(first.code, first.detail, { remedy: "force" });
  return { ...change, transactions: [{ ...transaction, warnings: first && warnings }] };
}
