import { raise } from "./attention.ts";
import type { Change } from "./change.ts";
import { withoutStaleAttention } from "./effects.ts";
import { fingerprint } from "./fingerprint.ts";
import type { Bet, Folio, Subject } from "./folio.ts";
import { applyModifiers, type BetUpdate, referencesOf } from "./modifiers.ts";
import type { Placement } from "./registration.ts";
import type { BetInContext } from "./returns.ts";
import type { Circumstances } from "./submission.ts";
import type { Knowledge } from "./valuation.ts";

/** What a ticket's bets depend on, beyond the ticket itself. */
export function topicsOf(placement: Placement): Subject[] {
  return [...new Set(placement.bets.flatMap(referencesOf))].map((id) => ({ type: "reference", id }));
}

/**
 * Brings a ticket up to date with all that is known of its topics. It depends on the state alone, never on what
 * prompted it, so it can run at any time, in any order and any number of times. Returns nothing if all is up to date.
 */
export function review(before: Folio, placement: Placement, known: Knowledge, at: Circumstances): Change | undefined {
  const change: Change = { folio: before, entries: [] };
  for (const [betIndex, placed] of placement.bets.entries()) {
    const { folio } = change;
    const context: BetInContext = {
      folio,
      placement,
      placed,
      bet: folio.bets[betIndex] as Bet,
      rules: at.policy.payoutRules,
    };
    updateBet(change, betIndex, applyModifiers(context, known, at.policy.modifierWindowMs), at.now);
  }

  const isBusy = before.queue.length + (before.doubts?.length ?? 0) > 0;
  const reviewAfterQueue = (isBusy && known.modifiers.length + known.results.size > 0) || undefined;
  change.folio = withoutStaleAttention({ ...change.folio, reviewAt: undefined, reviewAfterQueue });
  return fingerprint(change.folio) === fingerprint(before) ? undefined : change;
}

function updateBet(change: Change, betIndex: number, { bet, entries, attention }: BetUpdate, now: number): void {
  const { folio } = change;
  // Each matter is raised once, so that it stays dismissed.
  const matter = attention && fingerprint([attention.reason, attention.suggestedPayout]).slice(0, 8);
  const isNew = attention !== undefined && matter !== bet.raised;
  change.folio = {
    ...folio,
    bets: folio.bets.with(betIndex, isNew ? { ...bet, raised: matter } : bet),
    attention: isNew
      ? raise(folio.attention, { ...attention, since: now, betId: bet.betId, betIndex })
      : folio.attention,
  };
  change.entries.push(...entries);
  if (isNew)
    change.entries.push({
      type: "needs-attention",
      detail: attention.detail,
      betId: bet.betId,
      payout: attention.suggestedPayout,
    });
}

/** What the fan-out of a modifier reports of each bet that holds it. */
export function modifierVerdicts(folio: Folio, modifierId: string): string[] {
  return folio.bets.flatMap((bet) => bet.modifiers?.[modifierId] ?? []);
}
