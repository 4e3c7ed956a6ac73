import Fraction from "fraction.js";
import {
  covers,
  type Dossier,
  isByHand,
  isNewer,
  type Scope,
  statusBefore,
  turnsOf,
  type Version,
} from "../dossier.ts";
import type { Offer } from "../evidence.ts";
import { exceeds, NOTHING } from "./money.ts";
import { closedAsLost, hasOneBet, type Position, withStatus } from "./position.ts";

function isAsGood(newer: Offer | undefined, older: Offer | undefined): boolean {
  if (newer?.type === "odds" && older?.type === "odds") return new Fraction(newer.odds.value).gte(older.odds.value);
  return JSON.stringify(newer) === JSON.stringify(older);
}

function putsRight(position: Position, newer: Dossier, failed: Dossier): boolean {
  if (!isNewer(newer, failed)) return false;
  const hasItsBets: boolean = covers(newer, failed) || hasOneBet(position);
  const isWinnings: boolean = !failed.isOwn && exceeds(failed.amount, NOTHING);
  const mayBeForOthers: boolean = newer.kind === "cashout" && newer.betId !== failed.betId && !hasOneBet(position);
  if (failed.kind === "settlement") return newer.closes && hasItsBets && !(isWinnings && mayBeForOthers);
  if (newer.kind !== failed.kind) return false;
  if (failed.kind === "modifier") return isAsGood(newer.content.settlement, failed.content.settlement);
  if (failed.kind === "cancellation") return hasItsBets && newer.share.gte(failed.share);
  if (newer.isStep && statusBefore(failed, newer.versions[0]) !== "pending") return false;
  const isRestated: boolean = newer.share.equals(failed.share) && (newer.betId === failed.betId || hasOneBet(position));
  const includesIt: boolean = isRestated || (newer.share.gte(failed.share) && !exceeds(failed.amount, newer.amount));
  return includesIt && (newer.betId === failed.betId || (newer.closes && hasItsBets));
}

export function turnsUpTo({ order }: Position, dossier: Dossier): Version[] {
  return turnsOf(dossier).flatMap(({ version }) => (version.order <= order ? version : []));
}

/** Whether ending in this way leaves something for a person to do. */
function isFailure(position: Position, dossier: Dossier, { status, history }: Version): boolean {
  if ((status !== "rejected" && status !== "expired") || dossier.content.type === "cashout-placement") return false;
  if (isByHand(history)) return dossier.kind === "settlement" || dossier.kind === "cashout";
  return exceeds(dossier.amount, NOTHING) || !closedAsLost(position, dossier);
}

/** A caller's settlement that a person has resolved holds no bet, and does not take the place of one that does. */
export function isResolved({ kind, isOwn }: Dossier, turn: Version | undefined): boolean {
  return kind === "settlement" && !isOwn && isByHand(turn?.history);
}

/** A newer one has put it right, or is of its kind and has failed in its place. */
export function isReplaced(position: Position, failed: Dossier): boolean {
  const since: number = turnsUpTo(position, failed).at(-1)?.order ?? 0;
  const hasFailedSince = (newer: Dossier): boolean =>
    turnsUpTo(position, newer).some(
      (turn, index, turns) =>
        isFailure(position, newer, turn) &&
        (!isResolved(newer, turn) || isResolved(failed, turnsUpTo(position, failed).at(-1))) &&
        (turns[index + 1]?.order ?? Number.POSITIVE_INFINITY) > since,
    );
  const counts = (newer: Dossier): boolean =>
    position.transactions.get(newer) === "accepted" ||
    closedAsLost(position, newer) ||
    (newer.kind === failed.kind && hasFailedSince(newer));
  return [...position.transactions.keys()].some((newer) => putsRight(position, newer, failed) && counts(newer));
}

/** The rejected and expired transactions that still stand. */
export function failuresIn(position: Position): Dossier[] {
  return withStatus(position, "rejected", "expired").filter(
    (failed) =>
      isFailure(position, failed, turnsUpTo(position, failed).at(-1) ?? failed.versions[0]) &&
      !isReplaced(position, failed),
  );
}

/** A step includes the total that it was added to, and so whatever that total includes. */
function isIncluded(position: Position, inform: Dossier): boolean {
  return (
    withStatus(position, "accepted").some((newer) => putsRight(position, newer, inform)) ||
    withStatus(position, "rejected", "expired").some(
      (newer) => putsRight(position, newer, inform) && isIncluded(position, newer),
    )
  );
}

/** An inform on these bets whose money the bettor has, and which no statement at MTS includes. */
export function paidButUnconfirmed(position: Position, scope: Scope): Dossier | undefined {
  return withStatus(position, "rejected", "expired", "withdrawn").find(
    (inform) =>
      inform.content.type === "cashout-inform" &&
      (covers(inform, scope) || covers(scope, inform)) &&
      !isIncluded(position, inform),
  );
}
