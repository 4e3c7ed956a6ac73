import type { PlacedBet } from "../protocol/placement.ts";
import { flatten } from "../protocol/selection.ts";
import type { AttentionItem, AttentionReason } from "./attention.ts";
import { type Bet, type Folio, isOpen, type Modifier, type ModifierVerdict } from "./folio.ts";
import type { Entry } from "./history.ts";
import { payoutOf } from "./lines.ts";
import {
  asDecimals,
  decimal,
  difference,
  exact,
  inWords,
  isPositive,
  type Money,
  minorUnitDecimals,
  round,
} from "./money.ts";
import { type BetInContext, type Return, returnOf } from "./returns.ts";
import { type Knowledge, legsOf, linesOf, modifierOdds, valueBet } from "./valuation.ts";

export interface BetUpdate {
  bet: Bet;
  entries: Entry[];
  attention?: Omit<AttentionItem, "since" | "betId" | "betIndex">;
  /** An item about the bet whose cause is gone. */
  resolves?: AttentionReason;
}

export function referencesOf(placed: PlacedBet): string[] {
  return flatten(placed.selections).flatMap((one) => (one.type === "payout-modifier" ? one.reference : []));
}

/** The modifiers that count for a bet. One that was no gain when it came is still a floor under a leg that loses. */
export function modifiersOn(bet: Bet, modifiers: Modifier[]): Modifier[] {
  return modifiers.filter(({ id }) => !["bet-closed", "window-closed", undefined].includes(bet.modifiers?.[id]));
}

const exceeds = (a: Money[], b: Money[]): boolean => isPositive(difference(a, b));

function exclusion(folio: Folio, bet: Bet, modifier: Modifier, windowMs: number): ModifierVerdict | undefined {
  if (bet.status === "cashed-out" || bet.status === "cancelled") return "bet-closed";
  const settledAt = Math.max(...folio.bets.map((one) => one.closedAt ?? Number.POSITIVE_INFINITY));
  return modifier.receivedAt - settledAt > windowMs ? "window-closed" : undefined;
}

/** Judges each modifier that the bet has not met yet, oldest first, and corrects a settled bet that gains. */
export function applyModifiers(context: BetInContext, known: Knowledge, windowMs: number): BetUpdate {
  const references = referencesOf(context.placed);
  const held = known.modifiers.filter((modifier) => references.includes(modifier.reference));
  let update: BetUpdate = { bet: context.bet, entries: [] };
  const then = (next: BetUpdate): void => {
    update = {
      bet: next.bet,
      entries: [...update.entries, ...next.entries],
      attention: next.attention ?? update.attention,
    };
  };

  for (const modifier of held.toSorted((a, b) => a.receivedAt - b.receivedAt)) {
    if (update.bet.modifiers?.[modifier.id]) continue;
    const earlier = { results: known.results, modifiers: modifiersOn(update.bet, held) };
    then(meet({ ...context, bet: update.bet }, earlier, modifier, windowMs));
  }
  // A result or a settlement that came after the modifier can make a correction possible.
  const modifiers = modifiersOn(update.bet, held);
  if (modifiers.length > 0) then(correct({ ...context, bet: update.bet }, { results: known.results, modifiers }));
  return update;
}

function meet(context: BetInContext, earlier: Knowledge, modifier: Modifier, windowMs: number): BetUpdate {
  const { folio, bet, placed } = context;
  const judged = (next: Bet, verdict: ModifierVerdict): Bet => ({
    ...next,
    modifiers: { ...bet.modifiers, [modifier.id]: verdict },
  });
  const excluded = exclusion(folio, bet, modifier, windowMs);
  if (excluded) return { bet: judged(bet, excluded), entries: [] };

  const known = { results: earlier.results, modifiers: [...earlier.modifiers, modifier] };
  const maxPayout = payoutOf(
    placed.stake,
    linesOf(valueBet(placed.selections, { ...known, results: new Map() }, "won")),
  );
  const raised = exceeds(maxPayout, bet.maxPayout);
  const correction = correct(context, known);
  const gains = raised || correction.entries.length > 0 || (isOpen(bet) && securesALeg(placed, earlier, modifier));
  const verdict = correction.obstacle ?? (gains ? "updated" : "no-gain");

  const detail = raised
    ? `A payout modifier raised the maximum payout to ${inWords(maxPayout)}.`
    : "A payout modifier applies.";
  const applied: Entry = { type: "modifier-applied", detail, betId: bet.betId, transactionId: modifier.id };
  const entries = [
    ...(gains ? [applied] : []),
    ...correction.entries.map((entry) => ({ ...entry, transactionId: modifier.id })),
  ];
  return { ...correction, bet: judged({ ...correction.bet, maxPayout }, verdict), entries };
}

/** It beats a leg's result, or guarantees a leg without one at least the odds that it was placed at. */
function securesALeg(placed: PlacedBet, earlier: Knowledge, modifier: Modifier): boolean {
  const legs = legsOf(
    valueBet(placed.selections, { ...earlier, modifiers: [...earlier.modifiers, modifier] }, "lost"),
    true,
  );
  return legs.some(
    (leg) => leg.modifier === modifier && (leg.known || modifierOdds(modifier, leg.placed).gte(leg.placed.odds)),
  );
}

/**
 * The payout of a settled bet under its modifiers. A bet that was settled by hand may have legs whose results we
 * never saw, so it is raised only as far as is certain.
 */
function correct(context: BetInContext, known: Knowledge): BetUpdate & { obstacle?: ModifierVerdict } {
  const { bet, placed } = context;
  const unchanged = { bet, entries: [] };
  if (!["settled", "lost", "lost-by-default"].includes(bet.status)) return unchanged;
  // An amount that the operator stated after the last modifier already allows for it.
  const statedAt = bet.statedAt === bet.computed?.at ? undefined : bet.statedAt;
  if (statedAt !== undefined && known.modifiers.every(({ receivedAt }) => receivedAt < statedAt)) return unchanged;

  const returnIf = (assume: "won" | "lost", modifiers = known.modifiers): Return =>
    returnOf(context, valueBet(placed.selections, { ...known, modifiers }, assume));
  const [least, most] = [returnIf("lost"), returnIf("won")];
  if (bet.payout.length > 0 && !exceeds(most.payout, bet.payout)) return unchanged;

  const unknown = legsOf(valueBet(placed.selections, known, "lost")).filter((leg) => !leg.known);
  const raisesMost = exceeds(most.payout, returnIf("won", []).payout);
  const raisesLeast = exceeds(least.payout, returnIf("lost", []).payout);
  const wonOutright = bet.payout.length > 0 && !exceeds(roundedDown(bet.maxPayout), bet.payout);
  const certain = wonOutright && raisesMost ? most : raisesLeast ? least : undefined;
  const isExact = wonOutright || unknown.length === 0 || (unknown.length === 1 && unknown[0]?.modifier !== undefined);
  const mayGain = raisesMost || raisesLeast || unknown.some((leg) => leg.modifier);
  const obstacle = mayGain && (!isExact || bet.payout.length === 0) ? "needs-results" : undefined;
  if (!certain || bet.payout.length === 0 || !exceeds(certain.payout, bet.payout)) return { ...unchanged, obstacle };

  if (certain.unsettled.length > 0) {
    const detail = `A payout modifier raises this settled bet, but ${certain.unsettled.join(", and ")}. Correct it yourself.`;
    return {
      ...unchanged,
      obstacle: "needs-rule",
      attention: { reason: "correction-needs-rule", detail, suggestedPayout: certain.payout },
    };
  }
  const { payout } = certain;
  const gain = asDecimals(difference(payout, bet.payout));
  const detail = `A payout modifier corrected the payout to ${inWords(payout)}: the bettor is owed ${inWords(gain)} more.`;
  return {
    bet: { ...bet, status: "settled", payout },
    entries: [{ type: "bet-corrected", detail, betId: bet.betId, movement: "corrected", payout, difference: gain }],
  };
}

function roundedDown(sums: Money[]): Money[] {
  return sums.map(({ currency, amount }) => ({
    currency,
    amount: decimal(round(exact(amount), minorUnitDecimals(currency), "down")),
  }));
}
