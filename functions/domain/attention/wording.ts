import type { Excess } from "../books/maximum.ts";
import type { StatedAmount } from "../books/stated-amounts.ts";
import type { StepOf } from "../books/steps.ts";
import { boundsInWords, cashoutPriceInWords, excessInWords } from "../books/warnings.ts";
import { inWords } from "../pricing/money.ts";
import type { Money } from "../pricing/money-schemas.ts";
import type { Correction } from "../records/bet.ts";
import type { Dispute, HoldAdvice, ResultHold } from "../records/due.ts";
import type { Failure, TransactionSummary } from "../records/transaction-summary.ts";
import type { MispricedStep } from "../tickets/cashout-prices.ts";
import type { UnclearCashout } from "../tickets/unclear-cashouts.ts";
import { causesText, type ItemCause } from "./cause-text.ts";

// These are the sentences that a person reads on an attention item. No rule reads them, so they may be reworded.

const orNothing = (money: Money[]): string => inWords(money) || "nothing";

export function heldInWords(payout: Money[], causes: ItemCause[]): string {
  const [first] = causes;
  const returns = `Its results return ${inWords(payout)}`;
  if (first?.code !== "cashout-unreported")
    return `${returns}. Not sent, because ${causesText(causes)}. Check the amount, and settle it yourself.`;
  const paid = inWords(first.cashout.effect?.payout ?? []);
  const why = `a cash-out of ${paid} was paid, and MTS does not hold it (${first.cashout.id})`;
  return `${returns}. Not sent, because ${why}. That amount leaves the cash-out out, so send the cash-out again first.`;
}

const ADVICE: Record<HoldAdvice, string> = {
  "late-bet":
    "If the bet was late, settle it yourself, or post a void window to refund it. If the key is used again, post " +
    'the new result with "placedFrom" set to when betting reopened, which leaves the older bets alone.',
  "placement-time": 'Register the ticket again with "placedAt" and force, or settle the bet yourself.',
  "old-rule-4":
    'For a Rule 4, post a "deduction" with the same window, and force that window\'s result to undecided. For a half ' +
    "win, force the window's result again, or settle the bet yourself.",
  "deduction-window":
    'If the key is used again, force that deduction to "0", and post it again with both "placedFrom" and "placedUntil". Otherwise ' +
    "settle the bet yourself.",
  "deduction-twice":
    'Force the wrong one to "0", with its own window. If there were two withdrawals, force both again, ' +
    "or force one to their sum if the windows end together.",
  "later-event":
    'Force the result that is right for this bet. If the key is used again, give that a "placedUntil" of when betting ' +
    'reopened, and post each new result with "placedFrom".',
  "later-event-window":
    'If it is for this bet, force it. If not, force that window to undecided, or its deduction to "0", and post it ' +
    'again with a "placedFrom".',
  "two-windows": "Force the wrong window's result to undecided, or settle the bet yourself.",
  "group-result": "Force the group's own result, or settle the bet yourself.",
};

export function resultHoldInWords({ why, advice }: ResultHold): string {
  return `${why} ${advice ? ADVICE[advice] : "Force the right result, with the same window if it has one, or settle the bet yourself."}`;
}

export function disputeInWords({ why, payout, advice }: Dispute): string {
  const amount = payout ? ` On the second, it would return ${inWords(payout)}.` : "";
  const next = advice
    ? ADVICE[advice]
    : "Force the right result under that key, with the window of the first if it has one.";
  return `${why}${amount} The first stands for now. ${next}`;
}

export function aboveMaximumInWords(excess: Excess): string {
  return `The booked ${excessInWords(excess)} Put the wrong amount right with force. If it is owed all the same, dismiss this.`;
}

export function stallInWords(ahead: TransactionSummary | undefined): string {
  return ahead
    ? `It has waited over an hour behind transaction ${ahead.id}. Find out what holds that one up, or withdraw it.`
    : "MTS has been waiting for a Sportradar result for over a day. Ask Sportradar. It is still being retried.";
}

export function heldCorrectionInWords({ causes }: StepOf<"hold-correction">): string {
  return `A payout modifier raises this settled bet, but ${causesText(causes)}. Correct it yourself.`;
}

export function unconfirmedCorrectionInWords({ payout }: Correction, wasSettled: boolean): string {
  const why = wasSettled
    ? "Its settlement reached MTS after a payout modifier that raises it"
    : "A payout modifier raised it after its default loss";
  return `${why}. Ask Sportradar whether it holds ${inWords(payout)}.`;
}

/** `caveat` is why the due must not be sent as it is. */
export function resettlementInWords(
  { stated, due, gain }: StepOf<"needs-resettlement">,
  hold?: ResultHold,
  caveat?: ItemCause,
): string {
  const caveats = caveat ? [caveat] : due.assumptions;
  const lead = stated.isDueUnchanged ? "Its results do not bear its amount out" : "What it is due has changed";
  const was = stated.isConfirmed
    ? `It was settled at ${orNothing(stated.amount)}`
    : `Its settlement of ${inWords(stated.amount)} is not confirmed`;
  const is =
    (due.payout && `it now returns ${inWords(due.payout)}`) ||
    (gain && `a payout modifier has since raised its bets by up to ${inWords(gain)}`) ||
    (stated.bounds && !hold && boundsInWords(stated.bounds, stated.amount)) ||
    "it is not decided now";
  const next =
    (!stated.isConfirmed && "Withdraw or resolve that, then settle it.") ||
    (caveats && `Check that before you resettle it, because ${causesText(caveats)}.`) ||
    ((due.payout || gain) && "Resettle it with force.") ||
    (hold && `${resultHoldInWords(hold)} If its amount is right, dismiss this.`) ||
    (stated.bounds && "Check its legs' results. Then correct those, or resettle it with force.") ||
    "Wait for its results.";
  return `${lead}. ${was}, and ${is}. ${next}`;
}

export function failedResettlementInWords({ detail }: Failure, { amount }: StatedAmount): string {
  return `${detail} It was to correct ${orNothing(amount)}, which MTS still holds.`;
}

export function unclearTotalInWords(booked: Money[], owed: Money[] | undefined): string {
  const but = owed
    ? `its statements add up to ${inWords(owed)}`
    : "one of its totals is less than what it includes, or has been restated in part";
  return `It has booked ${orNothing(booked)}, but ${but}. Ask Sportradar what it holds, then settle the whole ticket with force.`;
}

export function unclearCashoutInWords(
  { won, wasSettled }: Omit<UnclearCashout, "position">,
  { isOfTicket, isPartial }: { isOfTicket: boolean; isPartial: boolean },
): string {
  if (wasSettled)
    return `The gateway had just settled it at ${inWords(won)} when its ticket was cashed out. If that cash-out was for this bet too, it has been paid twice: resettle it with force. If not, dismiss this.`;
  const remedy = isOfTicket
    ? "settle the whole ticket with force, at all that its bets are owed, with a full cash-out included"
    : "settle the bet with force, at what its whole stake returns";
  const stake = isPartial ? " on the stake that the cash-out left" : "";
  return `Its results were known, and it was not settled yet, when its ticket was cashed out. As they now stand, it is owed ${inWords(won)}${stake}. If that cash-out was for this bet too, dismiss this. If not, tell Sportradar, and ${remedy}.`;
}

export function mispricedCashoutInWords(steps: MispricedStep[]): string {
  const advice =
    "Ask your platform what it paid. If the books have that, dismiss this. If not, tell Sportradar, and send the " +
    "right running totals with force.";
  return `${steps.map(cashoutPriceInWords).join(" ")} ${advice}`;
}

export function failureInWords({ detail, addedUp }: Failure): string {
  const advice =
    "Any later step leaves this one out. If one has come, send the running totals with it included, and with force.";
  return addedUp ? `${detail} ${advice}` : detail;
}

export function faultInWords(fault: string): string {
  return `Its bets could not be worked out (${fault}). It is tried again; meanwhile settle it by hand.`;
}
