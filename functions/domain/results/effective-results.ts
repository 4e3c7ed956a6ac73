import type { PostedResult } from "../../protocol/result.ts";
import type { Selection } from "../../protocol/selection.ts";
import { exact, ZERO } from "../pricing/money.ts";
import { isSameResult, type LegResult } from "../pricing/valuation.ts";
import { type Claim, isSameWindow, isWindow, isWithin, type Window, windowInWords } from "../records/result-record.ts";
import { deductionIn, deductionsIn, equalDeduction, unclearDeduction } from "./deductions.ts";
import { type Placing, SAME_EVENT_MS, whyLate } from "./late-bets.ts";
import { isInEffect, type Part } from "./result-log.ts";
import {
  agree,
  type Doubt,
  isRetraction,
  isVoid,
  leavesOut,
  liveAmong,
  overrules,
  type Statement,
  UNDECIDED,
} from "./statements.ts";

// This file combines the parts of a leg's log into the one result that counts for a bet.

/** A leg's result, with the statement that decides it. While there is a `doubt`, the result is undecided. */
interface Reading {
  result: LegResult | typeof UNDECIDED;
  doubt?: Doubt;
  statement?: Statement;
}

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

export interface EffectiveResult extends Reading {
  rivals: Rival[];
  /** The statements that stand or are disputed in each part that may cover the bet. */
  words: Statement[];
  /** A deduction covers the bet, whether or not the leg has an outcome yet. */
  hasDeductions: boolean;
  /** The share of the winnings that the leg surely loses, if it wins. */
  deduction?: string;
  /** When the first statement about the part that decides the leg was made. */
  knownAt?: number;
}

type Lateness = (words: Pick<Statement, "at" | "postedAt">[]) => string | undefined;

const NEVER_LATE: Lateness = () => undefined;

export function inDoubt<R extends Pick<Reading, "statement">>(reading: R, doubt: Doubt): R & Reading {
  return { ...reading, result: UNDECIDED, doubt };
}

export function isSameReading(a: Reading, b: Reading): boolean {
  return isSameResult(a.result, b.result) && !a.doubt === !b.doubt;
}

/** The time at which an outcome was first known never moves later. A void is late only by its own time. */
function readingOf({ statement, statements, earlierWords, placedUntil }: Part, lateness: Lateness): Reading {
  const reading = { result: statement.says as PostedResult, doubt: statement.doubt, statement };
  // A voided window with an end, or from the feed, says itself which bets it is for.
  const namesItsBets = placedUntil !== undefined || (statement.source === "feed" && isWindow(statement));
  if (reading.result.type === "undecided" || (isVoid(statement) && namesItsBets)) return reading;
  const decided = statements.filter((one) => !isRetraction(one));
  const why = lateness(isVoid(statement) ? decided.filter(isVoid) : [...decided, ...earlierWords]);
  return why ? inDoubt(reading, { why, advice: "late-bet" }) : reading;
}

function isPartlyVoidWin(says: Claim): says is Extract<Claim, { type: "win" }> {
  return says.type === "win" && !exact(says.voidFactor ?? "0").equals(ZERO) && !isVoid({ says });
}

/** Earlier releases had a Rule 4 posted as a window's win with a void factor. That is still read as one if it can be. */
function asOldRuleFour(window: Reading, outcome: Reading, hasOthers: boolean): Reading {
  const { result, statement } = window;
  // A half win is what it says if the key's own result says the same, or if it is for a new event on a used key.
  const isForANewEvent = outcome.doubt?.advice === "late-bet" && statement?.placedUntil === undefined;
  const isRestated = outcome.statement !== undefined && agree(outcome.statement, { says: result });
  if (!isPartlyVoidWin(result) || isForANewEvent || isRestated) return window;
  const isPlain = isSameResult({ ...result, voidFactor: undefined }, { type: "win" }) && !hasOthers;
  if (isPlain && outcome.result.type === "win" && exact(outcome.result.voidFactor ?? "0").equals(ZERO))
    return { ...window, result: { ...outcome.result, deduction: result.voidFactor } };
  const isForcedSince = statement?.source === "forced" && statement.postedAt >= (outcome.statement?.postedAt ?? 0);
  if (isPlain && isForcedSince) return window;
  const why = "it is a win with a voidFactor, which cannot be read as a Rule 4 here";
  return outcome.doubt && outcome.doubt.advice !== "late-bet"
    ? outcome
    : inDoubt(window, { why, advice: "old-rule-4" });
}

/** On a key that is used again, each event's window has only a `placedFrom`. It ends where the next event's begins. */
function reopens(next: Part, earlier: Part): boolean {
  const isEndless = ({ placedUntil, statement }: Part): boolean =>
    placedUntil === undefined && statement.source !== "feed";
  const { placedFrom: opened = Number.POSITIVE_INFINITY } = earlier;
  return isEndless(next) && isEndless(earlier) && (next.placedFrom ?? 0) > opened + SAME_EVENT_MS;
}

function outcomeIn(parts: Part[], lateness: Lateness, hasDeductions: boolean): Reading {
  const general = parts.find(({ type }) => type === "outcome");
  const outcome = general ? readingOf(general, lateness) : { result: UNDECIDED };
  const inEffect = parts.filter((part) => part.type === "window" && isInEffect(part));
  const all = inEffect
    .filter((part) => !inEffect.some((next) => reopens(next, part)))
    .map((one) => readingOf(one, lateness));
  // Events that follow each other closely leave two windows over a new bet, and the bet is late for the older.
  const timely = all.filter(({ doubt }) => doubt?.advice !== "late-bet");
  const windows = timely.length > 0 ? timely : all;

  const voided = windows.find(({ result }) => isVoid({ says: result }));
  const [first] = windows;
  if (voided || !first) return voided ?? outcome;
  const doubted = windows.find(({ doubt }) => doubt);
  if (doubted) return windows.length === 1 && isVoid({ says: outcome.result }) ? outcome : doubted;
  const other = windows.find(({ result }) => !agree({ says: result }, { says: first.result }))?.statement;
  if (other) return inDoubt(first, { why: `it differs from the result${windowInWords(other)}`, advice: "two-windows" });
  return asOldRuleFour(first, outcome, hasDeductions || windows.length > 1);
}

/** `parts` are those that cover the bet. */
function combine(parts: Part[], lateness: Lateness): Reading {
  const deduction = deductionIn(parts);
  const outcome = outcomeIn(parts, lateness, deduction !== undefined);
  if (outcome.result.type !== "win" || deduction === undefined) return outcome;
  const unclear = unclearDeduction(parts, outcome.statement);
  if (unclear) return inDoubt({ statement: unclear.statement }, { ...unclear.doubt, ifApplied: outcome.result });
  return { ...outcome, result: { ...outcome.result, deduction } };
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

const wordsIn = (parts: Part[]): Statement[] =>
  parts.flatMap(({ statement, rivals }) => [statement, ...rivals]).filter((one) => !isRetraction(one));

/** Returns the other windows over a bet that the deciding one has set aside as an earlier event's, but which may not be. */
function setAsideBy(window: Statement, parts: Part[]): Part[] {
  const isSinceItOpened = ({ source, postedAt, at = postedAt }: Statement): boolean =>
    (source === "forced" ? postedAt : Math.min(at, postedAt)) > (window.placedFrom ?? Number.POSITIVE_INFINITY);
  const isOverruled = ({ postedAt }: Statement): boolean => window.source === "forced" && window.postedAt >= postedAt;
  return parts.filter(
    ({ type, statement }) =>
      type === "window" && statement !== window && isSinceItOpened(statement) && !isOverruled(statement),
  );
}

/** Returns each statement or objection that would give the leg another reading, with that reading. */
function alternativesTo(
  reading: Reading,
  parts: Part[],
  lateness: Lateness,
): (Omit<Rival, "result"> & { gives: Reading })[] {
  const alternatives: ReturnType<typeof alternativesTo> = parts.flatMap((part, index) =>
    part.rivals.map((statement) => ({
      statement,
      standing: part.statement,
      gives: combine(parts.with(index, { ...part, statement }), lateness),
    })),
  );
  if (reading.doubt) return alternatives;

  const window = reading.statement && isWindow(reading.statement) ? reading.statement : undefined;
  const outcomes = parts.filter(({ type }) => type === "outcome");
  const inPlaceOfIt = (standing: Statement, statement: Statement, others: Part[]): void => {
    alternatives.push({ statement, standing, gives: combine([...others, ...deductionsIn(parts)], NEVER_LATE) });
  };
  // A window that is read as a Rule 4 only lowers the outcome, and does not take its place.
  const isRuleFour = window !== undefined && isPartlyVoidWin(window.says) && !isPartlyVoidWin(reading.result);
  if (window && !isVoid(window)) {
    for (const outcome of isRuleFour ? [] : outcomes)
      for (const statement of objectionsTo(window, outcome, lateness))
        inPlaceOfIt(window, statement, [{ ...outcome, statement }]);
    for (const other of setAsideBy(window, parts).filter(isInEffect))
      inPlaceOfIt(window, other.statement, [...outcomes, other]);
  }
  const equal = equalDeduction(parts);
  const once =
    equal &&
    combine(
      parts.filter((part) => part !== equal),
      lateness,
    );
  return once
    ? [...alternatives, { statement: "equal-deduction", standing: equal.statement, gives: once }]
    : alternatives;
}

/** Returns the result of a bet that was placed in the windows for which `covers` is true. */
export function resultWithin(
  log: Part[],
  covers: (window: Window) => boolean,
  lateness: Lateness = NEVER_LATE,
): EffectiveResult {
  const parts = log.filter((part) => !isWindow(part) || covers(part));
  const reading = combine(parts, lateness);
  const rivals = alternativesTo(reading, parts, lateness).flatMap(({ gives, ...rival }) =>
    isSameReading(gives, reading) ? [] : { ...rival, result: gives.result },
  );
  const deciding = parts.find(({ statement }) => statement === reading.statement);
  const words = deciding && [...deciding.statements, ...deciding.earlierWords];
  const knownAt = words && Math.min(...words.map(({ postedAt, at = postedAt }) => at));
  const deduction = deductionIn(parts);
  return { ...reading, rivals, words: wordsIn(parts), hasDeductions: deduction !== undefined, deduction, knownAt };
}

/** Without a placement time, the result is in doubt only if some window would change it. */
function whereverPlaced(log: Part[], lateness: Lateness): EffectiveResult {
  const outside = resultWithin(log, () => false, lateness);
  const insides = log.filter(isWindow).map((part) => resultWithin(log, (one) => isSameWindow(one, part), lateness));
  const other = insides.find((inside) => !isSameReading(inside, outside));
  if (other)
    return inDoubt(
      { ...other, words: wordsIn(log) },
      {
        why: "a window decides it, and the bet's placement time is not known",
        advice: "placement-time",
      },
    );
  const all = [outside, ...insides];
  return {
    ...outside,
    words: wordsIn(log),
    rivals: all.flatMap(({ rivals }) => rivals),
    hasDeductions: all.some((one) => one.hasDeductions),
  };
}

/** Reads a leg's log for one bet. */
export function effectiveResult(log: Part[], selection: Selection, placing: Placing): EffectiveResult {
  const { placedAt } = placing;
  const lateness: Lateness = (words) => whyLate(words, [selection], placing);
  if (placedAt === undefined) return whereverPlaced(log, lateness);
  return resultWithin(log, (window) => isWithin(placedAt, window), lateness);
}
