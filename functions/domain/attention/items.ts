import { owedOn } from "../books/booked.ts";
import { stepsOf } from "../books/decide.ts";
import { type Excess, excessesOn } from "../books/maximum.ts";
import { failedSettlementIn, ofType, resettlementsIn, type Step, type StepOf } from "../books/steps.ts";
import { pauseOf } from "../delivery/pause.ts";
import { groupBy } from "../group-by.ts";
import { favoursALateBet } from "../pricing/assumptions.ts";
import { exact, exactText, exceeds, isPositive, isSameMoney, totals } from "../pricing/money.ts";
import type { Money } from "../pricing/money-schemas.ts";
import type { TransactionQueue } from "../records/base.ts";
import { type Bet, isCashedOutOrCancelled, resultHoldOn } from "../records/bet.ts";
import type { AttentionReason, Cause } from "../records/cause.ts";
import type { Due } from "../records/due.ts";
import type { LedgerRecord } from "../records/record.ts";
import { betsIn, type TicketState } from "../records/ticket-state.ts";
import { covers, type Failure, overlap, type Scope, type TransactionSummary } from "../records/transaction-summary.ts";
import { closingOf, isSettledAsAWhole, unconfirmed } from "../tickets/accepted-messages.ts";
import { betsBehind, ifMispriced, type MispricedStep } from "../tickets/cashout-prices.ts";
import { NOTICES, noticeOn } from "../tickets/deadlines.ts";
import { basisOn, dueOn, isOutdated } from "../tickets/dues.ts";
import { unreportedCashout } from "../tickets/failures.ts";
import { unclearCashoutsOn } from "../tickets/unclear-cashouts.ts";
import type { ItemCause } from "./cause-text.ts";
import {
  aboveMaximumInWords,
  disputeInWords,
  failedResettlementInWords,
  failureInWords,
  faultInWords,
  heldCorrectionInWords,
  heldInWords,
  mispricedCashoutInWords,
  resettlementInWords,
  resultHoldInWords,
  stallInWords,
  unclearCashoutInWords,
  unclearTotalInWords,
  unconfirmedCorrectionInWords,
} from "./wording.ts";

// Attention items are worked out whenever a record is read or changed, mostly from the steps of `decide`.

/** Something that needs a person. It is about a transaction, about bets, or about the whole record. */
export interface Finding extends Omit<Cause, "because"> {
  causes?: ItemCause[];
  detail: string;
  transactionId?: string;
  betId?: string;
  /** The positions of the bets. */
  bets?: number[];
  suggestedPayout?: Money[];
  /** The money at stake, where that is neither the suggestion nor the most that the bets can pay. */
  amount?: Money[];
  /** Further figures that bring a dismissed item back when they change, as its suggestion and its bets' dues do. */
  watches?: unknown;
}

type Resettlement = StepOf<"needs-resettlement">;

export function findingsOn(record: LedgerRecord, now: number): Finding[] {
  const pause = record.type === "delivery" && pauseOf(record);
  if (pause) return [{ reason: "delivery-paused", detail: pause.detail, watches: [pause.cause, pause.since] }];
  const faults: Finding[] = record.fault
    ? [{ reason: "reconciliation-failed", detail: faultInWords(record.fault.detail) }]
    : [];
  if (record.type === "reference") return [...aboutTransactions(record, aboutFailure), ...faults];
  if (record.type !== "ticket") return faults;

  const [steps, excesses] = [stepsOf(record, now), excessesOn(record)];
  return [
    ...aboutTransactions(record, (failed) => aboutFailureOnBets(record, failed, steps)),
    ...aboutDeadlines(record),
    ...ofType(steps, "hold-for-result").map(aboutResultHold),
    ...aboutDisputes(record),
    ...ofType(steps, "hold", "settle").flatMap((step) => aboutHold(record, step)),
    ...record.bets.flatMap((bet, position) => [...aboutCorrections(record, bet, position, steps)]),
    ...resettlementsIn(steps).flatMap((step) => aboutResettlement(record, step, steps)),
    ...excesses.map(aboutExcess),
    ...aboutTotal(record),
    ...aboutUnclearCashouts(record),
    ...aboutCashoutPrices(record, excesses),
    ...faults,
  ];
}

/** No amount is suggested that would pay a cash-out a second time, or give a late bet its payout modifier. */
function caveatOn(ticket: TicketState, scope: Scope, { assumptions }: Due): ItemCause | undefined {
  const cashout = unreportedCashout(ticket, scope);
  if (cashout) return { code: "cashout-unreported", cashout };
  if (unconfirmed(ticket).some((other) => other.effect?.type === "cashout" && overlap(other, scope)))
    return { code: "cashout-unconfirmed" };
  if (betsIn(ticket, scope).some((bet) => bet.wasCashedOut && !isCashedOutOrCancelled(bet)))
    return { code: "cashout-in-total" };
  return assumptions?.find(favoursALateBet);
}

function aboutTransaction(
  reason: AttentionReason,
  { id, kind, betId, effect, detail = "" }: Pick<TransactionSummary, "id" | "kind" | "betId" | "effect" | "detail">,
): Finding {
  return { reason, detail, transactionId: id, kind, betId, amount: effect && totals(effect.payout) };
}

function aboutTransactions(queue: TransactionQueue, aboutFailed: (failed: Failure) => Finding | undefined): Finding[] {
  return [
    ...queue.queue.filter(({ detail }) => detail).map((summary) => aboutTransaction("unanswered", summary)),
    ...queue.queue.flatMap((summary) => aboutStall(queue, summary)),
    ...queue.unknown.map((summary) => aboutTransaction("unknown", summary)),
    ...queue.failures.flatMap((failed) => aboutFailed(failed) ?? []),
    ...queue.unacknowledged.map((missed) => aboutTransaction("acknowledgement-failed", missed)),
  ];
}

function aboutStall({ queue }: TransactionQueue, summary: TransactionSummary): Finding | [] {
  const ahead = queue.find((older) => older.sequence < summary.sequence && overlap(older, summary));
  const isStalled = summary.stalledBy === "result" || (summary.stalledBy === "transaction" && ahead);
  return isStalled ? aboutTransaction("stalled", { ...summary, detail: stallInWords(ahead) }) : [];
}

function aboutExcess(excess: Excess): Finding {
  const { betId, bets, booked, most } = excess;
  return {
    reason: "above-maximum",
    detail: aboveMaximumInWords(excess),
    betId,
    bets,
    amount: booked,
    watches: [booked, most],
  };
}

function aboutFailure(failed: Failure): Finding | undefined {
  if (failed.status === "withdrawn") return undefined;
  return { ...aboutTransaction(failed.status, { ...failed, detail: failureInWords(failed) }), mtsCode: failed.mtsCode };
}

/** A failed settlement's item also stands for the hold or the resettlement that it leaves, and suggests that amount. */
function aboutFailureOnBets(ticket: TicketState, failed: Failure, steps: Step[]): Finding | undefined {
  const finding = aboutFailure(failed);
  if (!finding || isOutdatedResettlement(ticket, failed)) return undefined;
  const resettlement = resettlementsIn(steps).find((step) => failedResettlementOf(ticket, step) === failed);
  if (resettlement) {
    const detail = failedResettlementInWords(failed, resettlement.stated);
    return { ...finding, detail, causes: [{ code: "resettlement-failed" }], suggestedPayout: resettlement.due.payout };
  }
  const holdsBets = ofType(steps, "hold").some((step) => failedSettlementIn(step.causes) === failed);
  return { ...finding, suggestedPayout: holdsBets ? dueOn(ticket, failed).payout : undefined };
}

/** Returns the computed resettlement that MTS did not apply, if its amount is still what is due. */
function failedResettlementOf(ticket: TicketState, { betId }: Resettlement): Failure | undefined {
  return ticket.failures.findLast(
    (failed) =>
      failed.computed && failed.status !== "withdrawn" && failed.betId === betId && !isOutdated(ticket, failed),
  );
}

/** A resettlement that is no longer due needs no retry. A bet that stands at a wrong amount gets its own item. */
function isOutdatedResettlement(ticket: TicketState, failed: Failure): boolean {
  const wasSettled = ticket.closings.some(
    (closing) =>
      closing.type === "settlement" &&
      closing.sequence < failed.sequence &&
      closing.bets.some((index) => covers(failed, ticket.bets[index] ?? {})),
  );
  return wasSettled && failed.computed === true && failed.basis !== basisOn(ticket, failed);
}

function* aboutDeadlines(ticket: TicketState): Generator<Finding> {
  // Bets without ids can only be settled together, so they share an item.
  const noticed = ticket.bets.flatMap((bet, index) => (noticeOn(bet) ? { ...bet, index } : []));
  for (const group of groupBy(noticed, (bet) => `${noticeOn(bet)} ${bet.betId}`).values()) {
    const [first] = group.toSorted((a, b) => (a.deadline ?? 0) - (b.deadline ?? 0));
    const reason = first && noticeOn(first);
    if (!reason) continue;
    const { betId, deadline = 0 } = first;
    const due = reason === "lost-by-default" ? dueOn(ticket, first).payout : undefined;
    const won = due && isPositive(due) ? due : undefined;
    yield {
      reason,
      fact: reason === "deadline-near" ? first.awaits?.[0] : undefined,
      causes: won && [{ code: "won-after-default-loss" }],
      detail: NOTICES[reason](deadline, won),
      betId,
      bets: group.map(({ index }) => index),
      suggestedPayout: caveatOn(ticket, first, dueOn(ticket, first)) ? undefined : won,
      amount: won,
      watches: group.map((bet) => bet.noticedAt),
    };
  }
}

function aboutResultHold({ betId, bets, resultHold }: StepOf<"hold-for-result">): Finding {
  const { fact, payout } = resultHold;
  return {
    reason: "settlement-held",
    fact,
    detail: resultHoldInWords(resultHold),
    betId,
    bets,
    suggestedPayout: payout,
    // Bets without ids share this item, so it comes back when another of them is held.
    watches: bets.length > 1 ? bets : undefined,
  };
}

function* aboutDisputes(ticket: TicketState): Generator<Finding> {
  const disputes = ticket.bets.flatMap(({ dispute, ...bet }, index) =>
    dispute && !isCashedOutOrCancelled(bet) ? { ...dispute, betId: bet.betId, due: bet.due, index } : [],
  );
  for (const [betId, group] of groupBy(disputes, ({ betId }) => betId)) {
    const [{ why = "", fact, payout, advice } = {}] = group;
    yield {
      reason: "result-disputed",
      fact,
      amount: totals(group.flatMap(({ due }) => due.payout ?? [])),
      detail: disputeInWords({ why, advice, payout: group.length === 1 ? payout : undefined }),
      betId,
      bets: group.map(({ index }) => index),
      watches: group.map((dispute) => dispute.payout),
    };
  }
}

/** A `settle` step that is still standing was not taken by the last reconciliation, so a person must take it. */
function aboutHold(ticket: TicketState, step: StepOf<"hold" | "settle">): Finding | [] {
  const { betId, bets, payout } = step;
  const causes: ItemCause[] = step.type === "hold" ? step.causes : [{ code: "not-submitted" }];
  const failed = step.type === "hold" && failedSettlementIn(step.causes);
  // A failed settlement and a dispute each have an item of their own.
  if ((failed && failed.status !== "withdrawn") || causes[0]?.code === "result-disputed") return [];
  const finding = { reason: "settlement-held", causes, detail: heldInWords(payout, causes), betId, bets } as const;
  return caveatOn(ticket, step, dueOn(ticket, step))
    ? { ...finding, amount: payout }
    : { ...finding, suggestedPayout: payout };
}

function* aboutCorrections(ticket: TicketState, bet: Bet, position: number, steps: Step[]): Generator<Finding> {
  const { betId, external, correction, closedAt = 0 } = bet;
  const own = steps.filter(({ bets }) => bets.includes(position));
  const about = { betId, bets: [position] };
  for (const step of ofType(own, "hold-correction")) {
    const detail = heldCorrectionInWords(step);
    yield { reason: "correction-needs-rule", causes: step.causes, detail, ...about, suggestedPayout: step.payout };
  }
  // MTS corrects a bet that was settled before the modifier came. It does not say what it does with any other.
  const closing = closingOf(ticket, position);
  if (external && correction && !isSettledAsAWhole(ticket) && (!closing || correction.at <= closedAt)) {
    const detail = unconfirmedCorrectionInWords(correction, closing !== undefined);
    const suggestedPayout = resettlementsIn(own).length > 0 ? undefined : correction.payout;
    yield { reason: "correction-unconfirmed", detail, ...about, suggestedPayout };
  }
}

function aboutResettlement(ticket: TicketState, step: Resettlement, steps: Step[]): Finding | [] {
  const { betId, bets, stated, due, gain } = step;
  const isHeldCorrection =
    bets.length === 1 && ofType(steps, "hold-correction").some((held) => held.bets[0] === bets[0]);
  if (isHeldCorrection || failedResettlementOf(ticket, step)) return [];
  const own = bets.flatMap((position) => ticket.bets[position] ?? []);
  const [hold] = own.flatMap((bet) => resultHoldOn(bet) ?? []);
  const caveat = caveatOn(ticket, step, due);
  const suggestedPayout = caveat ? undefined : (due.payout ?? (bets.length === 1 ? hold?.payout : undefined));
  return {
    reason: "result-changed",
    fact: own.find(({ movedBy }) => movedBy !== undefined)?.movedBy,
    detail: resettlementInWords(step, hold, caveat),
    betId,
    bets,
    suggestedPayout,
    amount: suggestedPayout ?? stated.amount,
    watches: [
      stated.amount,
      gain,
      ...(own.some(({ movedWhileHeld }) => movedWhileHeld) ? [hold?.ifApplied, hold?.said] : []),
    ],
  };
}

function aboutTotal(ticket: TicketState): Finding[] {
  const owed = owedOn(ticket)?.booked;
  if (owed && isSameMoney(owed, ticket.booked)) return [];
  const watches = ticket.closings.map(({ sequence }) => sequence);
  return [
    { reason: "total-unclear", detail: unclearTotalInWords(ticket.booked, owed), suggestedPayout: owed, watches },
  ];
}

function* aboutUnclearCashouts(ticket: TicketState): Generator<Finding> {
  const betAt = ({ position }: { position: number }): Bet => ticket.bets[position] as Bet;
  for (const [betId, group] of groupBy(unclearCashoutsOn(ticket), (unclear) => betAt(unclear).betId)) {
    const won = totals(group.flatMap((unclear) => unclear.won));
    const wasSettled = group.some((unclear) => unclear.wasSettled);
    const isOfTicket = betId === undefined || group.map(betAt).some(isCashedOutOrCancelled);
    const detail = unclearCashoutInWords(
      { won, wasSettled },
      { isOfTicket, isPartial: !group.map(betAt).some(isCashedOutOrCancelled) },
    );
    yield { reason: "cashout-unclear", detail, betId, bets: group.map(({ position }) => position), amount: won };
  }
}

function* aboutCashoutPrices(ticket: TicketState, excesses: Excess[]): Generator<Finding> {
  // A price that is too high may be listed as `above-maximum` already, and one that is too low as `cashout-unclear`.
  const hasAnItem = (step: MispricedStep): boolean =>
    exceeds(step.paid, step.worth.most)
      ? excesses.some((excess) => overlap(excess, step))
      : step.betId === undefined && unclearCashoutsOn(ticket).length > 0;
  const mispriced = ticket.cashoutSteps?.flatMap((step) => ifMispriced(ticket, step) ?? []) ?? [];
  for (const [betId, steps] of groupBy(
    mispriced.filter((step) => !hasAnItem(step)),
    ({ betId }) => betId,
  )) {
    const paid = totals(steps.flatMap((step) => step.paid));
    const amount = paid.map((sum) => ({ ...sum, amount: exactText(exact(sum.amount).abs()) }));
    const bets = [...new Set(steps.flatMap((step) => betsBehind(ticket, step)))];
    yield { reason: "cashout-mispriced", detail: mispricedCashoutInWords(steps), betId, bets, amount, watches: paid };
  }
}
