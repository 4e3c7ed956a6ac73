import { type Dossier, isNewer } from "../dossier.ts";
import { exceeds, type Money, NOTHING, sum } from "./money.ts";
import {
  betAt,
  betsIn,
  type Confirmation,
  correctionOf,
  hasOneBet,
  isSettledAsAWhole,
  type Position,
  statusOf,
} from "./position.ts";

export function paidBy({ dossier, isLoss }: Pick<Confirmation, "dossier" | "isLoss">): Money {
  return isLoss ? NOTHING : dossier.amount;
}

function includesPartials({ rules }: Position, { dossier: { kind }, isLoss }: Confirmation): boolean {
  return kind === "cashout" || (kind === "settlement" && !isLoss && rules.partials === "including-paid");
}

/** The sum of the statements that no other includes. Nothing when that cannot be known. */
export function statedTotal(position: Position): Money | undefined {
  const { closings, whole, partials } = position.standing;
  const loose: Set<Dossier> = new Set(partials.filter(({ kind }) => kind === "cashout"));
  // A full cash-out replaces the partial one at its level, so it may be the lower of the two.
  const absorb = (closing: Confirmation, isIts: (partial: Dossier) => boolean): Money[] =>
    [...loose]
      .filter((partial) => includesPartials(position, closing) && isIts(partial) && loose.delete(partial))
      .filter(({ betId }) => closing.dossier.kind !== "cashout" || betId !== closing.dossier.betId)
      .map(({ amount }) => amount);

  const totals: Money[] = [];
  const inWhole: Money[] = [];
  for (const [bet, closing] of closings.entries()) {
    if (isSettledAsAWhole(position)) inWhole.push(correctionOf(position, bet)?.amount ?? NOTHING);
    if (!closing || closing === whole?.by) continue;
    const included: Money[] = absorb(
      closing,
      ({ betId }) => betId === betAt(position, bet).betId || hasOneBet(position),
    );
    const isCovered: boolean =
      isSettledAsAWhole(position) || whole?.closed.includes(bet) === true || whole?.included.has(bet) === true;
    if (whole && isCovered && whole.by.dossier.kind !== "cancellation") {
      if (isNewer(closing.dossier, whole.by.dossier)) return undefined;
      inWhole.push(paidBy(closing));
    } else if (exceeds(sum(included), paidBy(closing))) return undefined;
    else totals.push(paidBy(closing));
  }
  if (whole) {
    const isOfACancelledBet = ({ betId }: Dossier): boolean =>
      betId !== undefined && betsIn(position, { betId }).some((bet) => statusOf(position, bet) === "cancelled");
    const isInIt = (partial: Dossier): boolean => !isSettledAsAWhole(position) || !isOfACancelledBet(partial);
    if (exceeds(sum([...inWhole, ...absorb(whole.by, isInIt)]), paidBy(whole.by))) return undefined;
    totals.push(paidBy(whole.by));
  }
  return sum([...totals, ...[...loose].map(({ amount }) => amount)]);
}

/** Nothing when the statements leave it unclear. */
export function bookedOn(position: Position): Money | undefined {
  const stated: Money | undefined = statedTotal(position);
  const corrections: Money[] = position.courses.map((_, bet) => correctionOf(position, bet)?.amount ?? NOTHING);
  return stated && (isSettledAsAWhole(position) ? stated : sum([stated, ...corrections]));
}
