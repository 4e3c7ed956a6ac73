import { favoursALateBet } from "../pricing/assumptions.ts";
import { isFarFrom, isPositive } from "../pricing/money.ts";
import { isHeldByDispute, isOpen, isOpenAndExternal, resultHoldOn } from "../records/bet.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { covers, type Scope } from "../records/transaction-summary.ts";
import { type Account, type AccountBet, accountsOf } from "./accounts.ts";
import type { StatedAmount } from "./stated-amounts.ts";
import type { HoldCause, Step } from "./steps.ts";

// Reconciliation, the attention list, progress counts, previews and jobs all learn from this file what a bet needs.

export function stepsOf(ticket: TicketState, now: number): Step[] {
  return accountsOf(ticket, now).flatMap(decide);
}

/** Several steps can hold at once. For example, a bet can wait for a settlement whose amount is already out of date. */
export function decide(account: Account): Step[] {
  const steps = [
    forOpenBets(account),
    ...account.bets.flatMap((bet) => [forCorrection(account, bet), forSportradarBet(account, bet)]),
    ...account.atMts.amounts.map(forStatedAmount),
  ].filter((step) => step !== undefined);
  return steps.length > 0 ? steps : [{ type: "balanced", ...about(account, account.bets) }];
}

function about({ betId }: Account, bets: AccountBet[]): Scope & { bets: number[] } {
  return { betId, bets: bets.map(({ position }) => position) };
}

/** Decides the step for the account's open external bets, which the operator must settle before their deadline. */
function forOpenBets(account: Account): Step | undefined {
  const { due, atMts } = account;
  const open = account.bets.filter(isOpenAndExternal);
  if (open.length === 0) return undefined;
  const bets = about(account, open);
  if (atMts.unconfirmed.length > 0) return { type: "wait", for: "transaction", ...bets };
  if (due.type === "undecided") return forResultInDoubt(account, open) ?? { type: "wait", for: "results", ...bets };

  const causes = holdCauses(account);
  if (causes.length > 0) return { type: "hold", payout: due.payout, causes, ...bets };
  const isDelayed = open.some((bet) => bet.settleAt !== undefined);
  return { type: isDelayed ? "delay" : "settle", payout: due.payout, ...bets };
}

function forResultInDoubt(account: Account, open: AccountBet[]): Step | undefined {
  const held = open.filter(resultHoldOn);
  const first = held[0] && resultHoldOn(held[0]);
  if (!first) return undefined;
  // One bet's amount would mislead if other bets share its account, or if a cash-out has paid part of it already.
  const isWholeAmount = account.bets.length === 1 && !account.atMts.unreportedCashout;
  const resultHold = { ...first, payout: isWholeAmount ? first.payout : undefined };
  return { type: "hold-for-result", resultHold, ...about(account, held) };
}

function holdCauses({ betId, bets, due, atMts, ticket, obstacle }: Account): HoldCause[] {
  if (atMts.unreportedCashout) return [{ code: "cashout-unreported", cashout: atMts.unreportedCashout }];

  if (bets.some(isHeldByDispute)) return [{ code: "result-disputed" }];

  const causes: HoldCause[] = [...(due.assumptions ?? [])];
  if (ticket.placement === "under-review") causes.push({ code: "placement-under-review" });
  if (ticket.hasUnknownBet) causes.push({ code: "message-for-unknown-bet" });
  const withoutIds = betId === undefined ? ticket.bets.filter(({ status }) => status !== "cancelled") : [];
  if (withoutIds.some((bet) => !bet.external)) causes.push({ code: "sportradar-bets-without-ids" });
  if (withoutIds.some((bet) => bet.external && !isOpen(bet))) causes.push({ code: "closed-bet-without-ids" });
  if (causes.length > 0) return causes;

  // The same amount would fail in the same way again. If it was a person's own amount, the gateway must not replace it.
  if (atMts.failedSettlement) return [{ code: "settlement-failed", settlement: atMts.failedSettlement }];
  return obstacle ? [obstacle] : [];
}

function forCorrection(account: Account, bet: AccountBet): Step | undefined {
  const { isSettledAsAWhole, isTotalUnclear } = account.ticket;
  if (!bet.pendingCorrection) return undefined;
  const { payout, gain, at, assumptions } = bet.pendingCorrection;
  if (assumptions) {
    // A gain on a ticket that was settled as a whole shows in the account of its total.
    if (isSettledAsAWhole) return undefined;
    return { type: "hold-correction", payout, causes: assumptions, ...about(account, [bet]) };
  }
  if (isTotalUnclear) return undefined;
  return { type: "book-correction", correction: { payout, gain, at }, ...about(account, [bet]) };
}

function forSportradarBet(account: Account, bet: AccountBet): Step | undefined {
  if (!bet.isSettledByMts) return undefined;
  const { payout } = bet.due;
  const bets = about(account, [bet]);
  if (!payout)
    return isOpen(bet) ? { type: "wait", for: "results", ...bets } : { type: "record-result", status: "open", ...bets };

  const mayBeClosedOtherwise =
    account.atMts.unconfirmed.some((summary) => covers(summary, bet)) || account.ticket.placement !== "accepted";
  if (isOpen(bet) && mayBeClosedOtherwise) return { type: "wait", for: "transaction", ...bets };
  const status = isPositive(payout) ? "settled" : "lost";
  return status === bet.status ? undefined : { type: "record-result", status, ...bets };
}

/**
 * The gateway never resettles a bet by itself, because the bettor may have been paid already. Once a correction is
 * booked, it is part of the stated amount, so a bet that a modifier has raised does not need resettling.
 */
function forStatedAmount(stated: StatedAmount): Step | undefined {
  const { betId, due } = stated;
  const step = { type: "needs-resettlement", betId, bets: stated.bets, stated, due } as const;
  if (due.type === "undecided" && stated.laterGain) return { ...step, gain: stated.laterGain };
  const agreesWithDue =
    due.type !== "undecided" && !due.assumptions?.some(favoursALateBet) && !isFarFrom(due.payout, stated.amount);
  const mustBeCompared =
    stated.mustMatch === "any-due"
      ? due.type !== "undecided" || stated.isResultHeld || stated.bounds
      : due.type === "known" && stated.mustMatch;
  return agreesWithDue || (stated.isDueUnchanged && !mustBeCompared) ? undefined : step;
}
