import { covers, type Dossier, isByHand, isNewer, overlap } from "../dossier.ts";
import type { PlacedBet } from "../evidence.ts";
import { dueOn } from "./due.ts";
import { failuresIn, isReplaced, isResolved, paidButUnconfirmed, turnsUpTo } from "./failures.ts";
import type { Facts } from "./lines.ts";
import { exceeds, type Money, NOTHING, same } from "./money.ts";
import { basesOf, type Outlook } from "./outlook.ts";
import {
  type Account,
  accountOf,
  betAt,
  isExternal,
  type Position,
  statusOf,
  underWay,
  withStatus,
} from "./position.ts";
import type { Return } from "./returns.ts";

/** What the gateway should do about an open account. `why` ends a sentence. */
export type Duty =
  | { type: "settle"; amount: Money }
  | { type: "wait"; why: string }
  | { type: "hold"; why: string; amount?: Money; failed?: Dossier };

/** This close to its deadline, no settlement is delayed. */
const NO_DELAY_MS: number = 3_600_000;

/** Whether a hold needs one of the bases that a race leaves possible, or all of them. */
type Quantifier = "some" | "every";

/** A settlement of its own for this amount that MTS or a person turned down, and that nothing has replaced. */
function turnedDown(position: Position, { betId }: Account, amount: Money): Dossier | undefined {
  return [...position.transactions.keys()].findLast((own) => {
    if (!own.isOwn || own.betId !== betId || !same(own.amount, amount) || isReplaced(position, own)) return false;
    const { status, history } = turnsUpTo(position, own).at(-1) ?? own.versions[0];
    return status === "rejected" || status === "expired" || (status === "withdrawn" && isByHand(history));
  });
}

/** A person's settlement that failed on today's basis. Where that is in question, `quantifier` decides. */
function failedOnBasis(
  { position, facts, recall }: Outlook,
  account: Account,
  quantifier: Quantifier,
): Dossier | undefined {
  return failuresIn(position).findLast((failed) => {
    if (failed.kind !== "settlement" || failed.isOwn || !covers(failed, account)) return false;
    const withholds: boolean = failed.content.details?.payout?.some(({ type }) => type === "withheld") === true;
    if (withholds && exceeds(dueOn(position, account, facts)?.amount ?? NOTHING, NOTHING)) return true;
    if (isResolved(failed, turnsUpTo(position, failed).at(-1))) return false;
    const its: Account = accountOf(position, failed);
    const due: Money | undefined = dueOn(position, its, facts)?.amount;
    return due && basesOf(recall, failed.versions[0].order, its)[quantifier]((basis) => same(basis, due));
  });
}

export function dutyOn(outlook: Outlook, account: Account, quantifier: Quantifier = "some"): Duty {
  const { position, facts, now } = outlook;
  const isOpen = (bet: number): boolean => isExternal(position, bet) && statusOf(position, bet) === "open";
  if (!position.isRegistered || !account.bets.some(isOpen)) return { type: "wait", why: "no external bet is open" };
  const due: Return | undefined = dueOn(position, account, facts);
  if (!due) return { type: "wait", why: "it is undecided" };
  const [ahead] = underWay(position, account);
  if (ahead) return { type: "wait", why: `${ahead.key} is ${position.transactions.get(ahead)}` };

  const { amount } = due;
  const paid: Dossier | undefined = paidButUnconfirmed(position, account);
  if (paid) return { type: "hold", why: `${paid.key} was paid, and MTS does not hold it` };
  if (due.isLate) return { type: "hold", why: "it was placed after its modifier" };
  if (due.needsRule) return { type: "hold", why: "its amount rests on a rule that is not set", amount };
  if (!account.bets.every(isOpen)) return { type: "hold", why: "its bets cannot be settled together", amount };
  const [theirs, own] = [failedOnBasis(outlook, account, quantifier), turnedDown(position, account, amount)];
  const failed: Dossier | undefined = theirs && (!own || isNewer(theirs, own)) ? theirs : own;
  if (failed) return { type: "hold", why: `${failed.key} failed on the same basis`, amount, failed };
  const isLate: boolean = account.bets.every((bet) => (betAt(position, bet).deadline ?? 0) <= now);
  if (isLate) return { type: "hold", why: "its deadline has passed", amount };
  return now < delayedUntil(outlook, account)
    ? { type: "wait", why: "its delay is not over" }
    : { type: "settle", amount };
}

function delayedUntil({ position, facts }: Outlook, { bets }: Account): number {
  const placed: PlacedBet[] = bets.map((bet) => betAt(position, bet));
  const ends: number[] = placed.flatMap(({ legs }) =>
    legs.flatMap((leg) => facts.rulings?.get(leg.resultKey)?.delayedUntil ?? []),
  );
  return Math.min(...ends, ...placed.map(({ deadline = 0 }) => deadline - NO_DELAY_MS));
}

/** Whether a settlement no longer states what its bets are due, or ignores money paid. */
export function isOutdated(position: Position, settlement: Dossier, facts: Facts): boolean {
  const due: Return | undefined = dueOn(position, accountOf(position, settlement), facts);
  const hasMoved: boolean = !same(due?.amount, settlement.amount) || due?.isLate === true;
  const isPaidSince: boolean = withStatus(position, "pending").some(
    (other) => other.content.type === "cashout-inform" && isNewer(other, settlement) && overlap(other, settlement),
  );
  return hasMoved || isPaidSince || paidButUnconfirmed(position, settlement) !== undefined;
}
