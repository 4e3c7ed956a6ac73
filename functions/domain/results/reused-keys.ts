import { isWindow, isWithin, type PostedStatement } from "../records/result-record.ts";
import { DAY_MS } from "../time.ts";
import { type EffectiveResult, isSameReading, type Rival } from "./effective-results.ts";
import type { Placing } from "./late-bets.ts";
import { isRetraction, isVoid } from "./statements.ts";

// A statement for a key's new event should have a `placedFrom`. Without one it also reaches the last event's bets, and
// reads there as a correction. This file finds the statements that may be of that sort, so that a person is asked.

const madeAt = ({ postedAt, at = postedAt }: PostedStatement): number => Math.min(at, postedAt);

/** A voided window says nothing of how the event ended, so it does not count as an outcome here. */
function isOutcome(statement: PostedStatement): boolean {
  return statement.says.type !== "deduction" && !isRetraction(statement) && !(isWindow(statement) && isVoid(statement));
}

/** Returns when the bet's own event first had an outcome, or infinity if it has none. */
function firstOutcomeAt(statements: PostedStatement[], { placedAt }: Placing): number {
  const isOfItsEvent = (one: PostedStatement): boolean =>
    placedAt === undefined ? !isWindow(one) : isWithin(placedAt, one) && madeAt(one) >= placedAt;
  return Math.min(...statements.filter((one) => isOutcome(one) && isOfItsEvent(one)).map(madeAt));
}

/** Returns a rival if the leg's result rests on statements that may be for a later event on the same key. */
export function ifForALaterEvent(
  read: EffectiveResult,
  statements: PostedStatement[],
  placing: Placing,
  resultOn: (statements: PostedStatement[]) => EffectiveResult,
): Rival[] {
  if (statements.length < 2 || read.doubt) return [];
  const endedAt = firstOutcomeAt(statements, placing);
  const reopenings = statements.flatMap((one) =>
    isOutcome(one) && one.placedFrom !== undefined && one.placedFrom >= endedAt ? one.placedFrom : [],
  );
  const rivalFrom = (objection: Rival["statement"], time: number): Rival[] => {
    // A window that ended in time is about this event, however late it is posted.
    const isLater = (one: PostedStatement): boolean =>
      one.source !== "forced" &&
      one.placedFrom === undefined &&
      Math.min(madeAt(one), one.placedUntil ?? Number.POSITIVE_INFINITY) > time;
    const standing =
      statements.findLast((one) => isLater(one) && one === read.statement) ?? statements.findLast(isLater);
    const earlier = standing && resultOn(statements.filter((one) => !isLater(one)));
    const differs = earlier && earlier.result.type !== "undecided" && !isSameReading(earlier, read);
    return differs ? [{ statement: objection, standing, result: earlier.result }] : [];
  };
  const afterReopening = rivalFrom("after-reopening", Math.min(...reopenings));
  return afterReopening.length > 0 ? afterReopening : rivalFrom("a-day-later", endedAt + DAY_MS);
}
