import type { ComputedAmount } from "../pricing/assumptions.ts";
import type { ModifierVerdict } from "../pricing/modifier.ts";
import { exceeds, isSameCurrency, type Money } from "../pricing/money.ts";
import type { PayoutRules } from "../pricing/payout-rules.ts";
import type { Bounds, Dispute, Due, ResultHold } from "./due.ts";
import type { PartialClose } from "./transaction-summary.ts";

export const BET_STATUSES = ["open", "settled", "lost", "lost-by-default", "cashed-out", "cancelled"] as const;
export type BetStatus = (typeof BET_STATUSES)[number];

/** What payout modifiers add to a bet that had closed before they came. */
export interface Correction {
  /** The bet's whole return, with the modifiers. */
  payout: Money[];
  gain: Money[];
  /** When MTS received the last of the modifiers. */
  at: number;
}

export type PendingCorrection = Correction & ComputedAmount;

export interface TicketCashout {
  sequence: number;
  at: number;
  /** The most that the cash-out can have allowed for this bet, scaled to the part of it that its due is for. */
  allowed: Money[];
  /** The bet was known to have lost, or to have won more than that, when the cash-out was made. This is never taken back. */
  isUnclear?: boolean;
}

interface AnyBet {
  betId?: string;
  /** The bet has a leg that is not Sportradar's, so MTS waits for the operator to settle it. */
  external: boolean;
  maxPayout: Money[];
  /** The cash that was staked, which a cancellation refunds. Formats 1 and 2 did not keep it. */
  staked?: Money[];
  /** The most that it can return, where a payout cap or the rule for free stakes may keep that below `maxPayout`. */
  capped?: Money[];
  /** When MTS books the bet as lost if it is not settled. Only an external bet has a deadline. */
  deadline?: number;
  /** The ticket's partials that came after this bet had closed. For each kind, the total before it still applies. */
  passedOver?: { type: PartialClose["type"]; earlier?: PartialClose }[];
  /** A cash-out of the ticket that found the bet open, or just settled by the gateway. */
  ticketCashout?: TicketCashout;
  /** A settlement of the whole ticket has replaced this bet's full cash-out, so the bet's results are no guide to it. */
  wasCashedOut?: boolean;
  /** The revision of each result and reference that the bet was last priced on, by `inputName`. */
  revisions?: Record<string, number>;
  due: Due;
  /** This is set for an external bet whose due is not known, if its results so far narrow what it can return. */
  bounds?: Bounds;
  /** The result or reference that last changed the bet's due after a transaction had been submitted. */
  movedBy?: string;
  /** The ticket's `sequence` when the bet's results last changed while one was in doubt, so that its due did not. */
  movedWhileHeld?: number;
  dispute?: Dispute;
  /** The verdict on each modifier of each reference, by `inputName`. Only a new placement time revises a verdict. */
  verdicts?: Record<string, ModifierVerdict[]>;
  /** The payout rules that the bet's first correction was booked under. A later change of them does not reach it. */
  rules?: PayoutRules;
  /** The time that the source gives the results which decided a Sportradar bet. MTS closed the bet at about then. */
  decidedAt?: number;
  /** The extra payout from a modifier that arrived after the bet closed. It is not booked yet. */
  pendingCorrection?: PendingCorrection;
  /** The extra payout that is booked. `basis` is a digest of what the bet was due at that time. */
  correction?: Correction & { basis?: string };
  /** The id of the last settlement that the gateway computed for the bet. */
  computedSettlement?: string;
}

interface WhileOpen {
  /** When the next deadline warning is due, and when the last one was given. */
  warnAt?: number;
  noticedAt?: number;
  /** The result keys that an external bet waits for, by `inputName`. Format 1 did not keep them. */
  awaits?: string[];
  /** When the bet's settlement will be submitted, while `settleDelaySeconds` holds it back. */
  settleAt?: number;
}

export interface OpenBet extends AnyBet, WhileOpen {
  status: "open";
  closedAt?: never;
}

export interface ClosedBet extends AnyBet, Partial<Record<keyof WhileOpen, never>> {
  status: Exclude<BetStatus, "open">;
  closedAt: number;
}

export type Bet = OpenBet | ClosedBet;

export function isOpen(bet: Bet): bet is OpenBet {
  return bet.status === "open";
}

export function isOpenAndExternal(bet: Bet): boolean {
  return bet.external && isOpen(bet);
}

export function resultHoldOn({ due }: Pick<Bet, "due">): ResultHold | undefined {
  return due.type === "undecided" ? due.resultHold : undefined;
}

export function isHeldByDispute(bet: Bet): boolean {
  return isOpen(bet) && bet.dispute?.holdsBet === true;
}

/** No message has closed the bet. A default loss is only the gateway's expectation of what MTS did. */
export function awaitsAMessage(bet: Bet): boolean {
  return bet.status === "open" || bet.status === "lost-by-default";
}

export function isCashedOutOrCancelled(bet: Pick<Bet, "status">): boolean {
  return bet.status === "cashed-out" || bet.status === "cancelled";
}

export function closeBet(bet: Bet, status: ClosedBet["status"], at: number): ClosedBet {
  const idle = { warnAt: undefined, noticedAt: undefined, settleAt: undefined, awaits: undefined };
  return { ...bet, ...idle, status, closedAt: at };
}

export function reopenBet(bet: Bet): OpenBet {
  return { ...bet, status: "open", closedAt: undefined };
}

/** Sets what only an open bet has. A closed bet stays as it is. */
export function whileOpen(bet: Bet, fields: WhileOpen): Bet {
  return isOpen(bet) ? { ...bet, ...fields } : bet;
}

export function mostUnderItsRules({ maxPayout, capped }: Bet): Money[] {
  return maxPayout.map(
    (most) => capped?.find((cap) => isSameCurrency(cap.currency, most.currency) && exceeds([most], [cap])) ?? most,
  );
}

/** Zero in each of the bet's currencies. */
export function nothing(bet: Bet): Money[] {
  return bet.maxPayout.map(({ currency }) => ({ currency, amount: "0" }));
}
