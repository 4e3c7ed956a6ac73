import { type Dossier, isNewer, overlap } from "../dossier.ts";
import type { Rules } from "../evidence.ts";
import { paidBy } from "./booked.ts";
import { ceilingOf, dueOf, dueOn, returnIf } from "./due.ts";
import { failuresIn } from "./failures.ts";
import type { Facts } from "./lines.ts";
import { differsByOverAUnit, exceeds, exceedsByOverAUnit, type Money, NOTHING, rounded, same, sum } from "./money.ts";
import type { Outlook } from "./outlook.ts";
import {
  type Account,
  accountOf,
  betAt,
  type Confirmation,
  correctionOf,
  hasOneBet,
  isAwaited,
  isExternal,
  isLifted,
  isSettledAsAWhole,
  type Position,
  underWay,
  withStatus,
} from "./position.ts";
import { queryOn } from "./queries.ts";
import type { Return } from "./returns.ts";

/** An amount that stands for an account, or will if MTS takes it. */
export interface StatedAmount {
  account: Account;
  amount: Money;
  /** The commit that gave it its basis, and the bets that this was for. A -207 may close only one of them. */
  order: number;
  about: Account;
  /** Set where the gateway worked it out, so that it is its own basis. */
  own?: Money;
  /** Set where a caller stated it, and no failure, correction or pending partial accounts for a difference. */
  caller?: { isForced: boolean };
}

type Stated = Pick<Confirmation, "dossier" | "isLoss">;

/** One that was retried after its -207 is in the list twice, and the later place counts. */
function newest(all: (Stated | undefined)[]): Stated | undefined {
  return all.reduce((best, one) => (one && !(best && isNewer(best.dossier, one.dossier)) ? one : best), undefined);
}

export function statedAmounts(position: Position, facts: Facts): StatedAmount[] {
  const { closings, whole } = position.standing;
  const settlements: Dossier[] = underWay(position, {}).filter(({ kind }) => kind === "settlement");
  const unconfirmed = (betId: string | undefined): Stated[] =>
    settlements.flatMap((dossier) => (dossier.betId === betId || hasOneBet(position) ? { dossier } : []));
  const stated = (account: Account, statement: Stated): StatedAmount => {
    const { versions, isOwn, isForced, amount } = statement.dossier;
    const about: Account = accountOf(position, statement.dossier);
    const isAhead = (other: Dossier): boolean =>
      !other.closes && isNewer(statement.dossier, other) && overlap(other, statement.dossier);
    const isExplained: boolean =
      failuresIn(position).includes(statement.dossier) || withStatus(position, "pending").some(isAhead);
    const caller = isOwn || isExplained ? undefined : { isForced };
    return {
      account,
      amount: paidBy(statement),
      order: versions[0].order,
      about,
      own: isOwn ? amount : undefined,
      caller,
    };
  };

  const ticket: Account = accountOf(position, {});
  const total: Stated | undefined = hasOneBet(position)
    ? undefined
    : newest([isSettledAsAWhole(position) ? whole?.by : undefined, ...unconfirmed(undefined)]);
  // Until the total can be judged, the amounts that it includes are.
  const isJudged: boolean = total !== undefined && dueOn(position, ticket, facts) !== undefined;

  const ofBets: StatedAmount[] = closings.flatMap((closing, bet) => {
    const { betId } = betAt(position, bet);
    const last: Stated | undefined = newest([closing === whole?.by ? undefined : closing, ...unconfirmed(betId)]);
    const isInTotal: boolean = total !== undefined && (!last || !isNewer(last.dossier, total.dossier));
    if (!isAwaited(position, bet) || (isInTotal && (isJudged || betId === undefined))) return [];
    const account: Account = accountOf(position, { betId });
    const correction = last === closing ? correctionOf(position, bet) : undefined;
    if (!correction) return last ? stated(account, last) : [];
    const amount: Money = sum([last ? paidBy(last) : NOTHING, correction.amount]);
    return { account, amount, order: correction.order, about: account };
  });
  return total && ticket.bets.some((bet) => isAwaited(position, bet)) ? [...ofBets, stated(ticket, total)] : ofBets;
}

interface Range {
  least: Money;
  most: Money;
  /** The most without its modifiers, if that is less. */
  unraised?: Money;
  isNarrowed: boolean;
}

/** What a bet can still return on the results that it has. A leg that is in doubt counts as void. */
function rangeOf(position: Position, bet: number, facts: Facts): Range {
  const ceiling: Money = rounded(ceilingOf(position, [bet], facts), "up");
  const due: Return | undefined = dueOf(position, bet, facts);
  if (due?.needsRule === false) return { least: due.amount, most: due.amount, isNarrowed: true };
  const { legs } = betAt(position, bet);
  const hasNews: boolean = legs.some(
    ({ resultKey, reference }) =>
      facts.rulings?.get(resultKey)?.isHeard || facts.modifiers.some((one) => one.reference === reference),
  );
  if (!hasNews || !isExternal(position, bet)) return { least: NOTHING, most: ceiling, isNarrowed: false };
  const voids = legs.flatMap(({ resultKey }) =>
    facts.rulings?.get(resultKey)?.doubt ? [[resultKey, { type: "void" }] as const] : [],
  );
  const voided: Facts = { ...facts, results: new Map([...facts.results, ...voids]), rulings: withoutDoubts(facts) };
  const set = Object.entries(position.rules).filter(([, value]) => value !== undefined);
  const under = (unset: Partial<Rules>): Position => ({
    ...position,
    rules: { ...position.rules, ...unset, severalCurrencies: "separately", ...Object.fromEntries(set) },
  });
  const mean = under({
    freeStakes: "winnings-only",
    bonus: "all-win-only",
    payoutCap: "includes-stake",
    partials: "remainder-only",
  });
  const kind = under({
    freeStakes: "with-stake",
    bonus: "any-win",
    payoutCap: "excludes-stake",
    partials: "including-paid",
  });
  const worst: Return = returnIf(mean, bet, facts, "lost");
  const least: Money = worst.needsRule ? NOTHING : worst.amount;
  const most: Money = returnIf(kind, bet, voided, "win").amount;
  const plain: Money = returnIf(kind, bet, { ...voided, modifiers: [] }, "win").amount;
  const unraised: Money | undefined = exceeds(plain, NOTHING) && exceedsByOverAUnit(most, plain) ? plain : undefined;
  const isNarrowed: boolean = exceeds(least, NOTHING) || exceedsByOverAUnit(ceiling, most) || unraised !== undefined;
  return { least, most: isNarrowed ? most : ceiling, unraised, isNarrowed };
}

function withoutDoubts({ rulings = new Map() }: Facts): Facts["rulings"] {
  return new Map([...rulings].map(([key, ruling]) => [key, { ...ruling, doubt: undefined }]));
}

/** In a total that closed other bets, one without a sure due counts at its own settlement, unless a modifier reaches it. */
function asSettledAlone(position: Position, bet: number, facts: Facts): Pick<Range, "least" | "most"> | undefined {
  const { closings } = position.standing;
  const isItsOwn = (closing: Confirmation | undefined): boolean => closing?.dossier.betId !== undefined;
  const closing: Confirmation | undefined = closings[bet];
  const isRaised: boolean = betAt(position, bet).legs.some((leg) =>
    facts.modifiers.some(({ reference }) => reference === leg.reference),
  );
  if (!closing || closing.isLoss || !isItsOwn(closing) || closings.every(isItsOwn) || isRaised) return undefined;
  return dueOf(position, bet, facts)?.needsRule === false
    ? undefined
    : { least: paidBy(closing), most: paidBy(closing) };
}

/** An amount that is below what its bets have won already, or above all that they can still come to. */
function isOutOfBounds(position: Position, facts: Facts, { account, amount }: StatedAmount): boolean {
  const live = account.bets
    .filter((bet) => !isLifted(position, bet))
    .map((bet) => ({
      bet,
      ...rangeOf(position, bet, facts),
      ...(account.bets.length > 1 && asSettledAlone(position, bet, facts)),
    }));
  if (!live.some(({ isNarrowed }) => isNarrowed)) return false;
  const unraised: Money | undefined = account.bets.length === 1 ? live[0]?.unraised : undefined;
  if (unraised && !differsByOverAUnit(unraised, amount)) return true;
  const { closings, partials } = position.standing;
  const cashouts: Dossier[] = [...new Set([...closings.map((one) => one?.dossier), ...partials])].filter(
    (one): one is Dossier => one?.kind === "cashout" && account.bets.length > 1,
  );
  const least: Money = sum(live.flatMap(({ bet, least }) => (isExternal(position, bet) ? least : [])));
  const most: Money = sum([...live.map(({ most }) => most), ...cashouts.map((one) => one.amount)]);
  return exceedsByOverAUnit(least, amount) || exceedsByOverAUnit(amount, most);
}

function hasHadDoubts(position: Position, bet: number, times: Facts[]): boolean {
  return betAt(position, bet).legs.some(({ resultKey }) => times.some(({ rulings }) => rulings?.get(resultKey)?.doubt));
}

/** For each thing that the gateway may have known when it was stated: whether the amount must be listed now. */
export function isOvertaken({ position, facts, recall }: Outlook, stated: StatedAmount): boolean[] {
  const { account, about, own, caller } = stated;
  const due: Return | undefined = dueOn(position, account, facts);
  if (due && !due.isLate && !differsByOverAUnit(due.amount, stated.amount)) return [false];
  const today: Return | undefined = dueOn(position, about, facts);
  const hasMoved = (basis: Pick<Return, "amount" | "isLate"> | undefined): boolean =>
    !same(basis?.amount, today?.amount) || !basis?.isLate !== !today?.isLate;
  if (own) return [hasMoved({ amount: own })];
  const isHeld: boolean = account.bets.some((bet) => isExternal(position, bet) && queryOn(position, bet, facts));
  return recall(stated.order, about.bets).flatMap((then) => {
    const basis: Return | undefined = then.position.isRegistered ? dueOn(then.position, about, then.facts) : undefined;
    // Whether the results of a bet that stays undecided have moved while one was in doubt is left to the unit tests.
    const mayHaveMoved: boolean = !due && about.bets.some((bet) => hasHadDoubts(position, bet, [facts, then.facts]));
    if (hasMoved(basis) || !caller) return hasMoved(basis);
    // The workload's key is a person's, who has decided if they forced a due or settled a held bet.
    const wasHeld: boolean =
      basis?.needsRule === true ||
      (then.position.isRegistered && about.bets.some((bet) => queryOn(then.position, bet, then.facts)));
    if (wasHeld && mayHaveMoved) return [true, false];
    if (caller.isForced && (basis || wasHeld)) return false;
    return wasHeld ? due?.needsRule === false : due !== undefined || isHeld || isOutOfBounds(position, facts, stated);
  });
}
