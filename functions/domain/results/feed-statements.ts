import type { Policy } from "../policy.ts";
import { isSameResult } from "../pricing/valuation.ts";
import { isSameWindow, type Window } from "../records/result-record.ts";
import { type FeedReport, timeOf, withoutRestatements } from "./feed-reports.ts";
import { type Statement, UNDECIDED } from "./statements.ts";

// This file turns the feed's reports on one outcome into statements. Order of arrival only breaks ties of timestamps.

export interface FeedStatements {
  settlement?: Statement;
  cancellations: Statement[];
  /** The rollbacks of the cancellations that no longer stand. Each disputes a void that was posted for its window. */
  rolledBack: Statement[];
  /** The feed's first settlement, however unsure and though rolled back. The outcome was known from then on. */
  firstWord?: Pick<Statement, "at" | "postedAt">;
}

const VOID = { type: "void" } as const;

const isRollback = ({ kind }: FeedReport): boolean => kind.startsWith("rollback");

function inOrder(a: FeedReport, b: FeedReport): number {
  return a.at - b.at || a.receivedAt - b.receivedAt || Number(isRollback(a)) - Number(isRollback(b));
}

const isAfter = (a: FeedReport, b: FeedReport): boolean => inOrder(a, b) > 0;

/** A report that states no certainty counts as unconfirmed. */
const certaintyOf = ({ certainty = 1 }: FeedReport): number => certainty;

function byRank(a: FeedReport, b: FeedReport): number {
  return certaintyOf(a) - certaintyOf(b) || inOrder(a, b);
}

function isSameProducer(a: FeedReport, b: FeedReport): boolean {
  return a.product === undefined || b.product === undefined || a.product === b.product;
}

function agree(a: FeedReport, b: FeedReport): boolean {
  return a.result && b.result ? isSameResult(a.result, b.result) : a.unpriced === b.unpriced;
}

function statementFrom(reports: FeedReport[], more: Pick<Statement, "says"> & Partial<Statement>): Statement {
  const latest = (time: "at" | "receivedAt"): number => Math.max(...reports.map((report) => report[time]));
  return { source: "feed", at: latest("at"), postedAt: latest("receivedAt"), ...more };
}

export function feedStatements(reports: FeedReport[], policy: Policy): FeedStatements {
  const sorted = withoutRestatements(reports)
    .map((report) => ({ ...report, at: timeOf(report) }))
    .sort(inOrder);
  const of = (kind: FeedReport["kind"]): FeedReport[] => sorted.filter((report) => report.kind === kind);
  const first = of("bet_settlement").find(({ result }) => result?.type !== "undecided");
  const cancellations = cancellationsIn(of("bet_cancel"), of("rollback_bet_cancel"), policy);
  const isLastWord = (rollback: FeedReport): boolean => !cancellations.some((one) => isSameWindow(one, rollback));
  return {
    settlement: settlementIn(of("bet_settlement"), of("rollback_bet_settlement"), policy),
    cancellations,
    rolledBack: of("rollback_bet_cancel")
      .filter(isLastWord)
      .map(({ placedFrom, placedUntil, ...report }) =>
        statementFrom([report], { says: UNDECIDED, tookBack: VOID, placedFrom, placedUntil }),
      ),
    firstWord: first && { at: first.at, postedAt: first.receivedAt },
  };
}

/** A producer takes its own settlement back with a rollback, or with an `undecided` of at least the same certainty. */
function takesBack(later: FeedReport, settlement: FeedReport): boolean {
  const isAsSure = isRollback(later) || certaintyOf(later) >= certaintyOf(settlement);
  return isAsSure && isAfter(later, settlement) && isSameProducer(later, settlement);
}

function settlementIn(settlements: FeedReport[], rollbacks: FeedReport[], policy: Policy): Statement | undefined {
  const decided = settlements.filter(({ result }) => result?.type !== "undecided");
  const retractions = [
    ...rollbacks,
    ...settlements.filter((one) => !decided.includes(one) && decided.some((earlier) => takesBack(one, earlier))),
  ];
  const live = decided.filter((one) => !retractions.some((retraction) => takesBack(retraction, one)));
  const best = live.toSorted(byRank).at(-1);
  if (best && certaintyOf(best) >= policy.feedCertainty) return weighed(best, live, retractions);
  const tookBack = decided.findLast((one) => !live.includes(one))?.result;
  return retractions.length > 0 ? statementFrom(retractions, { says: UNDECIDED, tookBack }) : undefined;
}

/** Returns the result of `best`, the surest and latest settlement, or a doubt if another producer contradicts it. */
function weighed(best: FeedReport, live: FeedReport[], retractions: FeedReport[]): Statement {
  const isReplaced = (one: FeedReport): boolean =>
    live.some((other) => isSameProducer(one, other) && byRank(other, one) > 0);
  const rivals = live.filter((one) => certaintyOf(one) === certaintyOf(best) && !agree(one, best) && !isReplaced(one));
  const isWithdrawn = (objection: FeedReport): boolean =>
    live.some(
      (one) => isSameProducer(one, objection) && isAfter(one, objection) && agree(one, best) && !isReplaced(one),
    );
  const objections = retractions
    .filter((one) => isRollback(one) || certaintyOf(one) >= certaintyOf(best))
    .filter((one) => isAfter(one, best) && !isWithdrawn(one));
  const first = live.find((one) => certaintyOf(one) === certaintyOf(best) && agree(one, best));
  if (best.result && rivals.length + objections.length === 0)
    return statementFrom([best], { says: best.result, firstSaidAt: first === best ? undefined : first?.at });
  const why =
    (rivals.length > 0 && "the feed's producers disagree on it") ||
    (objections.length > 0 && "one of the feed's producers has rolled back what another settled") ||
    `the feed ${best.unpriced}`;
  const words = new Set([best, ...rivals].map(({ result, unpriced }) => JSON.stringify(result ?? unpriced)));
  const said = [...words].sort();
  return statementFrom([best, ...rivals, ...objections], { says: UNDECIDED, doubt: { why, said } });
}

function overlap(a: Window, b: Window): boolean {
  const endsBefore = (one: Window, other: Window): boolean =>
    (one.placedUntil ?? Number.POSITIVE_INFINITY) < (other.placedFrom ?? 0);
  return !endsBefore(a, b) && !endsBefore(b, a);
}

function cancellationsIn(cancels: FeedReport[], rollbacks: FeedReport[], { feedCancellations }: Policy): Statement[] {
  const undoes = (rollback: FeedReport, cancel: FeedReport): boolean =>
    isSameWindow(rollback, cancel) && isAfter(rollback, cancel);
  const isFirstToUndo = (rollback: FeedReport, cancel: FeedReport): boolean =>
    rollbacks.find((one) => undoes(one, cancel) && isSameProducer(one, rollback)) === rollback;
  // A rollback that finds no cancellation of its own window may be meant for any that it overlaps.
  const strays = rollbacks.filter((rollback) => !cancels.some((cancel) => isFirstToUndo(rollback, cancel)));
  return cancels.flatMap((cancel): Statement | [] => {
    const undoing = rollbacks.filter((rollback) => undoes(rollback, cancel));
    if (undoing.some((rollback) => isSameProducer(rollback, cancel))) return [];
    const unclear = strays.filter((rollback) => overlap(rollback, cancel) && isAfter(rollback, cancel));
    const doubt =
      (undoing.length > 0 && { why: "one of the feed's producers has rolled back what another cancelled" }) ||
      (unclear.length > 0 && { why: "the feed has cancelled it, and then rolled back another window" }) ||
      (cancel.unpriced && { why: `the feed ${cancel.unpriced}` }) ||
      (feedCancellations === "hold" && {
        why: "the feed has cancelled it, and feedCancellations is hold",
        suggested: VOID,
      }) ||
      undefined;
    const { placedFrom, placedUntil } = cancel;
    const said = { says: doubt ? UNDECIDED : VOID, doubt, placedFrom, placedUntil };
    return statementFrom([cancel, ...undoing, ...unclear], said);
  });
}
