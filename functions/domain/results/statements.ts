import { groupBy } from "../group-by.ts";
import { exact, ZERO } from "../pricing/money.ts";
import { isSameResult, type LegResult } from "../pricing/valuation.ts";
import type { HoldAdvice } from "../records/due.ts";
import { type Claim, isWindow, type PostedStatement } from "../records/result-record.ts";

// This file decides which of several statements about one thing counts. docs/results.md has the rule as a table.

/** Why a person must decide, as a clause about the result. */
export interface Doubt {
  why: string;
  suggested?: LegResult;
  /** The leg's outcome, if the doubt is only about a deduction. */
  ifApplied?: LegResult;
  advice?: HoldAdvice;
  /** What the feed's producers say, in the order of the alphabet. */
  said?: string[];
}

/** One source's word on a pick. A statement of the feed that has a `doubt` says "undecided". */
export interface Statement extends Omit<PostedStatement, "source"> {
  source: PostedStatement["source"] | "feed";
  doubt?: Doubt;
  /** When the feed first said this, if it has said it again since. */
  firstSaidAt?: number;
}

export const UNDECIDED = { type: "undecided" } as const;

export const byArrival = (a: Pick<Statement, "postedAt">, b: Pick<Statement, "postedAt">): number =>
  a.postedAt - b.postedAt;

export function isSameClaim(a: Claim, b: Claim): boolean {
  if (a.type !== "deduction" && b.type !== "deduction") return isSameResult(a, b);
  return a.type === "deduction" && b.type === "deduction" && exact(a.share).equals(exact(b.share));
}

type Said = Pick<Statement, "says" | "doubt">;

export const agree = (a: Said, b: Said): boolean => !a.doubt && !b.doubt && isSameClaim(a.says, b.says);

export const isVoid = ({ says }: Said): boolean => isSameClaim(says, { type: "void" });

/** An "undecided" result and a deduction of 0 say nothing of their own. They only take an earlier statement back. */
export function isRetraction({ says, doubt }: Said): boolean {
  return says.type === "deduction" ? exact(says.share).equals(ZERO) : says.type === "undecided" && !doubt;
}

export function takesBack(retraction: Statement, { says }: Said): boolean {
  return isRetraction(retraction) && retraction.tookBack !== undefined && isSameClaim(retraction.tookBack, says);
}

/** Statements compete only if they are about the same part: the outcome, or the deduction, for the same window. */
export function partOf({
  says,
  placedFrom,
  placedUntil,
}: Pick<Statement, "says" | "placedFrom" | "placedUntil">): string {
  return [says.type === "deduction", placedFrom, placedUntil].join();
}

/** A statement without `at` was made by the time that it arrived, so it is surely later only than a retraction. */
function withoutOutdated<S extends Statement>(statements: S[]): S[] {
  const latestAt = Math.max(...statements.flatMap(({ at }) => at ?? []));
  const lastUndated = statements.findLastIndex(({ at }) => at === undefined);
  // A source's clock may be a little ahead of ours, so an earlier arrival's time can be later than `postedAt`.
  let clock = Number.NEGATIVE_INFINITY;
  return statements.filter((statement, index) => {
    clock = Math.max(clock, statement.at ?? clock);
    const madeBy = statement.at ?? Math.max(statement.repeatedAt ?? statement.postedAt, clock);
    return madeBy >= latestAt && !(isRetraction(statement) && index < lastUndated);
  });
}

/** A forced "undecided" lets the next result through, but not the return of a window that it took back. */
function givesWay(forced: Statement, later: Statement): boolean {
  const isReturn = isWindow(forced) && takesBack(forced, later);
  return forced.says.type === "undecided" && !isReturn && !withoutOutdated([forced, later]).includes(forced);
}

const lastForcedIn = (statements: Statement[]): number => statements.findLastIndex(({ source }) => source === "forced");

/** Returns the statements that no other is surely later than, and that no person has overruled by force since. */
export function liveAmong<S extends Statement>(statements: S[]): S[] {
  const lastForced = lastForcedIn(statements);
  const forced = statements[lastForced];
  const since = new Set(statements.slice(lastForced + 1));
  const live = withoutOutdated(statements).filter((statement) => since.has(statement));
  return forced && !live.some((later) => givesWay(forced, later)) ? [forced, ...live] : live;
}

export interface Standing {
  statement: Statement;
  /** These say something else, and the standing statement is not surely later than they are. */
  rivals: Statement[];
}

/** The first of the live statements stands, and a forced one is always the first. `statements` is not empty. */
export function standingOf(statements: Statement[]): Standing {
  const live = liveAmong(statements);
  // The feed's rollback is about its own settlement, so it objects only to a statement that says the same as that.
  const isRollback = (one: Statement): boolean => one.source === "feed" && isRetraction(one);
  const statement = live.find((one) => !isRollback(one)) ?? (live[0] as Statement);
  const objects = (one: Statement): boolean => (isRollback(one) ? takesBack(one, statement) : !agree(one, statement));
  const rivals = live.filter((one) => one !== statement && objects(one));
  const fuller = statements.slice(Math.max(0, lastForcedIn(statements))).findLast((one) => leavesOut(statement, one));
  const others = [...(fuller ? [fuller] : []), ...correctionsOf(statement, statements)];
  return { statement, rivals: [...new Set([...rivals, ...others])] };
}

/** The feed sends old results again with new times, as when it recovers. That must not undo a correction in silence. */
function correctionsOf(standing: Statement, statements: Statement[]): Statement[] {
  const { firstSaidAt } = standing;
  if (firstSaidAt === undefined) return [];
  const posted = statements.slice(lastForcedIn(statements) + 1).filter(({ source }) => source === "posted");
  return liveAmong(posted).filter((one) => (one.at ?? one.postedAt) > firstSaidAt && !agree(one, standing));
}

const hasStartingPrice = ({ says }: Said): boolean => says.type === "win" && says.odds !== undefined;

const hasFactors = ({ says }: Said): boolean =>
  says.type === "win" && !isSameResult({ ...says, odds: undefined }, { type: "win" });

/**
 * Starting prices and dead heats often come from different sources. So unless a person forced it, a win cannot drop
 * another's price, and a win that brings a price cannot drop another's dead heat or void factor.
 */
export function leavesOut(win: Statement, other: Statement): boolean {
  if (win.says.type !== "win" || win.source === "forced") return false;
  return hasStartingPrice(win)
    ? win.source === "posted" && hasFactors(other) && !hasFactors(win)
    : hasStartingPrice(other);
}

/** A wrapper's result counts in place of its leg's. That is a dispute, unless it is surely later or was forced since. */
export function wrapperOverrules(wrapper: Statement, leg: Statement): boolean {
  const isSurelyLater = wrapper.at !== undefined && wrapper.at > (leg.at ?? leg.postedAt);
  return overrules(wrapper, leg) && (isSurelyLater || wrapper.source === "forced");
}

/**
 * A window's result counts in place of its key's. That is a dispute, unless the `winner` overrules the other. A window
 * is meant as an exception, so even without a time it overrules what was posted before it without force.
 */
export function overrules(winner: Statement, loser: Statement): boolean {
  const isHeardLater = winner.postedAt >= loser.postedAt;
  if (winner.source === "forced" && isHeardLater) return true;
  if (loser.source === "forced" || leavesOut(winner, loser)) return false;
  if (winner.at === undefined) return isHeardLater && loser.source === "posted";
  const isOneCall = winner.postedAt === loser.postedAt && winner.at === loser.at;
  return isOneCall || winner.at > (loser.at ?? loser.postedAt);
}

/** A key's log keeps every statement up to this many. The key's history keeps them all for good. */
const MAX_STATEMENTS_KEPT_WHOLE = 50;

/** Cuts a long log down to the statements that can still decide something. */
export function shortened(log: PostedStatement[]): PostedStatement[] {
  if (log.length <= MAX_STATEMENTS_KEPT_WHOLE) return log;
  const earliest = (some: PostedStatement[], timeOf: (one: PostedStatement) => number): PostedStatement[] =>
    some.toSorted((a, b) => timeOf(a) - timeOf(b)).slice(0, 1);
  const kept = [...groupBy(log, partOf).values()].flatMap((part) => {
    const latestAt = Math.max(...part.flatMap(({ at }) => at ?? []));
    const decided = part.filter((one) => !isRetraction(one));
    return [
      ...liveAmong(part),
      ...part.filter(({ at }) => at === latestAt),
      ...part.filter(({ source }) => source === "forced").slice(-1),
      ...[hasStartingPrice, hasFactors].flatMap((has) => part.filter(has).slice(-1)),
      ...[decided, decided.filter(isVoid)].flatMap((some) => [
        ...some.slice(0, 1),
        ...earliest(some, ({ at, postedAt }) => at ?? postedAt),
      ]),
    ];
  });
  return log.filter((statement) => kept.includes(statement));
}
