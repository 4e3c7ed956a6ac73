import type { PlacedBet } from "../../protocol/placement.ts";
import type { Policy } from "../policy.ts";
import { computedAmount } from "../pricing/assumptions.ts";
import { cappedReturn, ceilingUnder, higherLimit, sharedCap } from "../pricing/ceiling.ts";
import { isSameMoney } from "../pricing/money.ts";
import { returnOf, type Terms } from "../pricing/returns.ts";
import { isDecided, valueBet } from "../pricing/valuation.ts";
import { type Working, workingOf } from "../pricing/working.ts";
import { type Bet, isCashedOutOrCancelled, resultHoldOn, whileOpen } from "../records/bet.ts";
import { type Due, isSameDue } from "../records/due.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { awaitedBy } from "../results/awaited.ts";
import { type BetResults, knownBefore, resultsOn } from "../results/leg-results.ts";
import {
  inputsOn,
  linkedAs,
  type PricingInput,
  type PricingInputs,
  referencesHeldBy,
  revisionOf,
  revisionOn,
  type TicketWithPlacement,
} from "../results/pricing-inputs.ts";
import { disputeOn, resultHoldFor } from "../results/result-holds.ts";
import { inputName } from "../tickets/dues.ts";
import { partialOn } from "../tickets/partials.ts";
import { disputeOnPlacementTime } from "../tickets/placement-time.ts";
import { judgedOn } from "../tickets/unclear-cashouts.ts";
import { boundsOf } from "./bounds.ts";
import { withWorth } from "./cashout-worth.ts";
import { keptForAPerson, pendingCorrectionOn } from "./modifier-corrections.ts";

// A bet's due depends on its placement, results, modifiers, partials and payout rules, not on their order of arrival.

/** A correction is booked under the rules that its ticket was then priced under, and the bet keeps those for good. */
function keptRulesOf(ticket: TicketState, bet: Bet): Bet["rules"] {
  return bet.rules ?? (bet.correction && ticket.rules);
}

/** Returns the latest time that the results' sources give them, if they decide the bet and all have one. */
function decidedAtOf(bet: Bet, due: Due, { effective }: BetResults): number | undefined {
  if (due.type === "undecided") return undefined;
  const decidedAt = Math.max(
    ...[...effective.values()].map(({ statement }) => statement?.at ?? Number.POSITIVE_INFINITY),
  );
  return bet.decidedAt ?? (Number.isFinite(decidedAt) ? decidedAt : undefined);
}

/** A resettlement moves the bet's own time, but not its ticket's. */
function firstClosedAt(ticket: TicketState, { closedAt }: Bet): number | undefined {
  return closedAt && Math.min(closedAt, ticket.closedAt ?? closedAt);
}

function termsOf({ record: ticket, placement }: TicketWithPlacement, betIndex: number, policy: Policy): Terms {
  const bet = ticket.bets[betIndex] as Bet;
  const cashout = partialOn(ticket, "cashout", bet);
  return {
    placement,
    placed: placement.bets[betIndex] as PlacedBet,
    rules: { ...policy.payoutRules, ...keptRulesOf(ticket, bet) },
    ticketCeiling: ticket.bets.flatMap((one) => one.maxPayout),
    cashout: cashout && { ...cashout, isShared: cashout.betId === undefined && ticket.bets.length > 1 },
    cancellation: partialOn(ticket, "cancellation", bet),
  };
}

function dueOf(terms: Terms, known: BetResults): Due {
  const valued = valueBet(terms.placed.selections, known, "won");
  if (!isDecided(valued)) return { type: "undecided", resultHold: resultHoldFor(terms, known) };
  const { payout, assumptions = [] } = returnOf(terms, valued);
  return computedAmount(payout, assumptions);
}

/** Names the result or reference that has changed the bet's due, or returns undefined if the due is the same. */
function moverOf(bet: Bet, due: Due, held: PricingInput[]): string | undefined {
  const fresh = held.filter((input) => revisionOf(input) > revisionOn(bet, input));
  // If several inputs are new, prefer one that the bet was priced on before, because that one has been corrected.
  const mover = fresh.find((input) => revisionOn(bet, input) > 0) ?? fresh[0];
  return isSameDue(bet.due, due) || !mover ? undefined : inputName(linkedAs(mover.subject));
}

/** A person may have settled a held bet on what its results then said. */
function hasMovedWhileHeld(bet: Bet, due: Due): boolean {
  const [before, after] = [resultHoldOn(bet), resultHoldOn({ due })];
  if (!before?.ifApplied || due.type !== "undecided") return false;
  return !after?.ifApplied || !isSameMoney(before.ifApplied, after.ifApplied) || before.said !== after.said;
}

/**
 * Returns the ticket with each bet's ceiling, due and pending correction worked out from the latest inputs. Bets note
 * the inputs' revisions, so any news changes the ticket, and a reconciliation that read older ones loses its commit.
 */
export function priced({ record, placement }: TicketWithPlacement, inputs: PricingInputs, policy: Policy): TicketState {
  const held = placement.bets.map((placed) => inputsOn(placed, inputs));
  const known = held.map((ofBet, index) => resultsOn({ record, placement }, index, ofBet, policy));
  const hasReferences = held.some((ofBet) => ofBet.length > 0) && referencesHeldBy(placement.bets).length > 0;
  // Ceilings come first, because a payout cap on the ticket depends on them all.
  const raised = record.bets.map((bet, index): Bet => {
    const isModified = held[index]?.some((input) => input.modifiers);
    const [placed, { modifiers }] = [placement.bets[index] as PlacedBet, known[index] as BetResults];
    const capped = higherLimit(bet.capped, () => cappedReturn(placement, placed, policy.payoutRules, modifiers));
    return { ...bet, capped, maxPayout: isModified ? ceilingUnder(placed, modifiers) : bet.maxPayout };
  });
  const ticket = { placement, record: { ...record, bets: raised } };

  const bets = record.bets.map((bet, index): Bet => {
    const [ofBet, knowledge] = [held[index] as PricingInput[], known[index] as BetResults];
    const placed = placement.bets[index] as PlacedBet;
    if (ofBet.length === 0) return whileOpen({ ...bet, revisions: undefined }, { awaits: awaitedBy(bet, placed) });
    const terms = termsOf(ticket, index, policy);
    const revisions = Object.fromEntries(ofBet.map((input) => [inputName(input.subject), revisionOf(input)]));
    const figuresOn = (some: BetResults): Pick<Bet, "due" | "bounds" | "dispute"> => {
      const due = dueOf(terms, some);
      const { maxPayout } = raised[index] as Bet;
      const bounds = due.type !== "known" && bet.external ? boundsOf(terms, some, maxPayout) : undefined;
      return { due, bounds, dispute: disputeOn(terms, some, due, firstClosedAt(record, bet)) };
    };
    const { due, bounds, dispute } = figuresOn(knowledge);
    const dueIn = (other: TicketState): Due =>
      dueOf(terms, resultsOn({ record: other, placement }, index, ofBet, policy));
    const { ticketCashout } = bet;
    const repriced: Bet = {
      ...(isCashedOutOrCancelled(bet) ? bet : (raised[index] as Bet)),
      revisions,
      due,
      bounds,
      ticketCashout:
        ticketCashout && !ticketCashout.isUnclear
          ? judgedOn(ticketCashout, figuresOn(knownBefore(knowledge, ticketCashout.at)))
          : ticketCashout,
      movedBy: (record.sequence > 0 && moverOf(bet, due, ofBet)) || bet.movedBy,
      movedWhileHeld: hasMovedWhileHeld(bet, due) ? record.sequence : bet.movedWhileHeld,
      dispute: disputeOnPlacementTime(record, due, dueIn) ?? dispute,
      verdicts: knowledge.verdicts,
      rules: keptRulesOf(record, bet),
      decidedAt: hasReferences && !bet.external ? decidedAtOf(bet, due, knowledge) : undefined,
      pendingCorrection: keptForAPerson(bet, revisions, pendingCorrectionOn(record, index, terms, knowledge)),
    };
    return whileOpen(repriced, {
      awaits: awaitedBy(repriced, placed, knowledge),
    });
  });
  const capped = higherLimit(record.capped, () => sharedCap(placement, policy.payoutRules));
  const cashoutSteps = record.cashoutSteps?.map((step) =>
    withWorth(ticket, step, { held, policy, termsOf: (index) => termsOf(ticket, index, policy) }),
  );
  return { ...record, bets, capped, cashoutSteps, rules: policy.payoutRules };
}

/** How a bet's due was worked out, for the settlement that states it. */
export function workingOn(
  ticket: TicketWithPlacement,
  betIndex: number,
  inputs: PricingInputs,
  policy: Policy,
): Working {
  const terms = termsOf(ticket, betIndex, policy);
  const knowledge = resultsOn(ticket, betIndex, inputsOn(terms.placed, inputs), policy);
  const valued = valueBet(terms.placed.selections, knowledge, "won");
  return workingOf(terms, valued, returnOf(terms, valued));
}
