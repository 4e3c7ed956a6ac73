import type { Selection } from "../../protocol/selection.ts";
import { isSameWindow, isWindow, isWithin, type Window } from "../records/result-record.ts";
import { deductionIn } from "./deductions.ts";
import { type Placing, whyLate } from "./late-bets.ts";
import { combine, inDoubt, isSameReading, type Lateness, NEVER_LATE, type Reading } from "./readings.ts";
import type { Part } from "./result-log.ts";
import { type Rival, rivalsOf } from "./rivals.ts";
import { isRetraction, type Statement } from "./statements.ts";

// This file finds the result that counts for one bet, from the parts of a leg's log that cover the bet.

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

const wordsIn = (parts: Part[]): Statement[] =>
  parts.flatMap(({ statement, rivals }) => [statement, ...rivals]).filter((one) => !isRetraction(one));

/** Returns the result of a bet that was placed in the windows for which `covers` is true. */
export function resultWithin(
  log: Part[],
  covers: (window: Window) => boolean,
  lateness: Lateness = NEVER_LATE,
): EffectiveResult {
  const parts = log.filter((part) => !isWindow(part) || covers(part));
  const reading = combine(parts, lateness);
  const rivals = rivalsOf(reading, parts, log, lateness);
  const deciding = parts.find(({ statement }) => statement === reading.statement);
  const words = deciding && [...deciding.statements, ...deciding.earlierWords];
  const knownAt = words && Math.min(...words.map(({ postedAt, at = postedAt }) => at));
  const deduction = deductionIn(parts);
  return {
    ...reading,
    rivals,
    words: wordsIn(parts),
    hasDeductions: deduction !== undefined,
    deduction,
    knownAt,
  };
}

/** Without a placement time, the result is in doubt only if some window would change it. */
function whereverPlaced(log: Part[], lateness: Lateness): EffectiveResult {
  const outside = resultWithin(log, () => false, lateness);
  const insides = log.filter(isWindow).map((part) => resultWithin(log, (one) => isSameWindow(one, part), lateness));
  const other = insides.find((inside) => !isSameReading(inside, outside));
  const why = "a window decides it, and the bet's placement time is not known";
  if (other) return inDoubt({ ...other, words: wordsIn(log) }, { why, advice: "placement-time" });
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
