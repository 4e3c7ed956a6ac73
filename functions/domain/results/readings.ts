import type { PostedResult } from "../../protocol/result.ts";
import { exact, ZERO } from "../pricing/money.ts";
import { isSameResult, type LegResult } from "../pricing/valuation.ts";
import { type Claim, isWindow, windowInWords } from "../records/result-record.ts";
import { deductionIn, unclearDeduction } from "./deductions.ts";
import { SAME_EVENT_MS } from "./late-bets.ts";
import { isInEffect, type Part } from "./result-log.ts";
import { agree, type Doubt, isRetraction, isVoid, type Statement, UNDECIDED } from "./statements.ts";

// This file combines the parts of a leg's log, as each of them stands, into one result.

/** A leg's result, with the statement that decides it. While there is a `doubt`, the result is undecided. */
export interface Reading {
  result: LegResult | typeof UNDECIDED;
  doubt?: Doubt;
  statement?: Statement;
}

export type Lateness = (words: Pick<Statement, "at" | "postedAt">[]) => string | undefined;

export const NEVER_LATE: Lateness = () => undefined;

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

export function isPartlyVoidWin(says: Claim): says is Extract<Claim, { type: "win" }> {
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
export function combine(parts: Part[], lateness: Lateness): Reading {
  const deduction = deductionIn(parts);
  const outcome = outcomeIn(parts, lateness, deduction !== undefined);
  if (outcome.result.type !== "win" || deduction === undefined) return outcome;
  const unclear = unclearDeduction(parts, outcome.statement);
  if (unclear) return inDoubt({ statement: unclear.statement }, { ...unclear.doubt, ifApplied: outcome.result });
  return { ...outcome, result: { ...outcome.result, deduction } };
}
