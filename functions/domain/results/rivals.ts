import { isWindow, type Window } from "../records/result-record.ts";
import { MINUTE_MS } from "../time.ts";
import { deductionsIn, equalDeduction } from "./deductions.ts";
import { SAME_EVENT_MS } from "./late-bets.ts";
import { combine, isPartlyVoidWin, isSameReading, type Lateness, NEVER_LATE, type Reading } from "./readings.ts";
import { isInEffect, type Part } from "./result-log.ts";
import { agree, isRetraction, isVoid, leavesOut, liveAmong, overrules, type Statement } from "./statements.ts";

// This file reads a leg again on whatever lost or was set aside. If that gives another result, it is a rival.

/** These question a statement that no other contradicts. */
export type Objection =
  /** A group's result does not fit its parts. Without its result, the group is valued on theirs. */
  | "parts"
  /** The statement may be for a later event, because it came after betting on its key reopened, or a day later. */
  | "after-reopening"
  | "a-day-later"
  /** The deduction equals another, and may be that one again with its time retyped. */
  | "equal-deduction";

/** A reason to question `standing`, and the result that the leg would have if that reason holds. */
export interface Rival {
  /** A statement that lost to `standing` without being surely earlier, or an objection to it. */
  statement: Statement | Objection;
  standing: Statement;
  result: Reading["result"];
}

/** Another way to read the leg: on these `parts`, in place of those that stand. */
interface Alternative extends Omit<Rival, "result"> {
  parts: Part[];
}

/** Returns the statements about the key's own outcome that dispute a window's win or loss, if they pay otherwise. */
function objectionsTo(window: Statement, { statement, statements, rivals }: Part, lateness: Lateness): Statement[] {
  // A bet that only looks late is released by a window too, so a change that comes after the window always counts.
  const isOfAnEarlierEvent = (one: Statement): boolean =>
    one.source !== "feed" &&
    lateness([one]) !== undefined &&
    (one.postedAt <= window.postedAt || statements.every((other) => agree(one, other)));
  const mayOverrule = rivals.length === 0 || window.source === "forced";
  const isLongBefore = ({ postedAt, at = postedAt }: Statement): boolean =>
    at + SAME_EVENT_MS < (window.placedFrom ?? 0);
  const objects = (one: Statement): boolean =>
    (leavesOut(window, one) && !isLongBefore(one)) ||
    !(isOfAnEarlierEvent(one) || (mayOverrule && overrules(window, one)));
  const repeats = liveAmong(statements).filter((one) => one !== statement && agree(one, statement));
  return [statement, ...repeats, ...rivals].filter(objects);
}

/** Returns the windows that `window` has set aside as an earlier event's, though their result came after it opened. */
function setAsideBy(window: Statement, parts: Part[]): Part[] {
  const isSinceItOpened = ({ source, postedAt, at = postedAt }: Statement): boolean =>
    (source === "forced" ? postedAt : Math.min(at, postedAt)) > (window.placedFrom ?? Number.POSITIVE_INFINITY);
  const isOverruled = ({ postedAt }: Statement): boolean => window.source === "forced" && window.postedAt >= postedAt;
  return parts.filter(
    ({ type, statement }) =>
      type === "window" && statement !== window && isSinceItOpened(statement) && !isOverruled(statement),
  );
}

/** A window's win or loss counts in place of the key's own outcome, and of an earlier event's window. */
function inPlaceOfAWindow({ statement: window, result }: Reading, parts: Part[], lateness: Lateness): Alternative[] {
  if (!window || !isWindow(window) || isVoid(window)) return [];
  const [outcomes, deductions] = [parts.filter(({ type }) => type === "outcome"), deductionsIn(parts)];
  // A window that is read as a Rule 4 only lowers the outcome, and does not take its place.
  const isRuleFour = isPartlyVoidWin(window.says) && !isPartlyVoidWin(result);
  const ofOutcome = (isRuleFour ? [] : outcomes).flatMap((outcome) =>
    objectionsTo(window, outcome, lateness).map((statement) => ({ statement, parts: [{ ...outcome, statement }] })),
  );
  const ofWindows = setAsideBy(window, parts.filter(isInEffect)).map((other) => ({
    statement: other.statement,
    parts: [...outcomes, other],
  }));
  return [...ofOutcome, ...ofWindows].map((one) => ({
    ...one,
    standing: window,
    parts: [...one.parts, ...deductions],
  }));
}

/** Two windows whose edges are this close may be one window, retyped. */
const NEARLY_THE_SAME_MS = 10 * MINUTE_MS;

function isNearly(a: Window, b: Window): boolean {
  const gaps = (["placedFrom", "placedUntil"] as const).flatMap((edge) => {
    const [one, other] = [a[edge], b[edge]];
    return one === undefined || other === undefined ? [] : Math.abs(one - other);
  });
  return gaps.length > 0 && Math.max(...gaps) < NEARLY_THE_SAME_MS;
}

/** A take-back that finds nothing under its own times may be meant for a window or deduction that is near them. */
function ifTakenBack(parts: Part[], log: Part[]): Alternative[] {
  const strays = log.filter((part) => isWindow(part) && part.statements.every(isRetraction));
  return strays.flatMap(({ type, statement }) =>
    parts
      .filter((part) => isInEffect(part) && isNearly(part, statement) && (type === "window" || part.type === type))
      .filter((part) => !overrules(part.statement, statement))
      .map((near) => ({ statement, standing: near.statement, parts: parts.filter((part) => part !== near) })),
  );
}

function withoutAnEqualDeduction(parts: Part[]): Alternative[] {
  const equal = equalDeduction(parts);
  if (!equal) return [];
  return [{ statement: "equal-deduction", standing: equal.statement, parts: parts.filter((part) => part !== equal) }];
}

/** `parts` are those of the `log` that cover the bet, and `reading` is what they give as they stand. */
export function rivalsOf(reading: Reading, parts: Part[], log: Part[], lateness: Lateness): Rival[] {
  const differing = (alternatives: Alternative[], late: Lateness): Rival[] =>
    alternatives.flatMap(({ parts: others, ...rival }) => {
      const other = combine(others, late);
      return isSameReading(other, reading) ? [] : { ...rival, result: other.result };
    });
  const losers = parts.flatMap((part, index) =>
    part.rivals.map((statement) => ({
      statement,
      standing: part.statement,
      parts: parts.with(index, { ...part, statement }),
    })),
  );
  if (reading.doubt) return differing(losers, lateness);
  return [
    ...differing(losers, lateness),
    ...differing(inPlaceOfAWindow(reading, parts, lateness), NEVER_LATE),
    ...differing([...ifTakenBack(parts, log), ...withoutAnEqualDeduction(parts)], lateness),
  ];
}
