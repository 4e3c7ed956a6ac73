import { isWindow, isWithin, type PostedStatement } from "../records/result-record.ts";
import { DAY_MS } from "../time.ts";
import type { EffectiveResult } from "./effective-results.ts";
import { type FeedReport, timeOf } from "./feed-reports.ts";
import type { Placing } from "./late-bets.ts";
import { isSameReading } from "./readings.ts";
import type { Objection, Rival } from "./rivals.ts";
import { isRetraction, isVoid } from "./statements.ts";

// A statement for a key's new event should have a `placedFrom`. Without one it also reaches the last event's bets, and
// reads there as a correction. This file finds the statements that may be of that sort, so that a person is asked.

const madeAt = ({ postedAt, at = postedAt }: PostedStatement): number => Math.min(at, postedAt);

/** A voided window says nothing of how the event ended, so it does not count as an outcome here. */
function isOutcome(statement: PostedStatement): boolean {
  return statement.says.type !== "deduction" && !isRetraction(statement) && !(isWindow(statement) && isVoid(statement));
}

/** All that was posted under a leg's keys, and all that the feed has said of it. */
interface Said {
  statements: PostedStatement[];
  reports: FeedReport[];
}

/** Returns when the bet's own event first had an outcome, or infinity if it has none. */
function firstOutcomeAt({ statements, reports }: Said, { placedAt }: Placing): number {
  const isOfItsEvent = (one: PostedStatement): boolean =>
    placedAt === undefined ? !isWindow(one) : isWithin(placedAt, one) && madeAt(one) >= placedAt;
  const endsIt = (one: FeedReport): boolean =>
    one.kind === "bet_settlement" ? one.result?.type !== "undecided" : one.kind === "bet_cancel" && !isWindow(one);
  return Math.min(
    ...statements.filter((one) => isOutcome(one) && isOfItsEvent(one)).map(madeAt),
    ...reports.filter(endsIt).map(timeOf),
  );
}

/** Returns a rival if the leg's result rests on statements that may be for a later event on the same key. */
export function ifForALaterEvent(
  read: EffectiveResult,
  said: Said,
  placing: Placing,
  resultOn: (isKept: (statement: PostedStatement) => boolean) => EffectiveResult,
): Rival[] {
  const { statements } = said;
  if (statements.length + said.reports.length < 2 || read.doubt) return [];
  const endedAt = firstOutcomeAt(said, placing);
  const reopenings = statements.flatMap((one) =>
    isOutcome(one) && one.placedFrom !== undefined && one.placedFrom >= endedAt ? one.placedFrom : [],
  );
  const rivalFrom = (objection: Objection, time: number): Rival[] => {
    // A window that ended in time is about this event, however late it is posted.
    const isLater = (one: PostedStatement): boolean =>
      one.source !== "forced" &&
      one.placedFrom === undefined &&
      Math.min(madeAt(one), one.placedUntil ?? Number.POSITIVE_INFINITY) > time;
    const later = statements.filter(isLater);
    const standing = later.find((one) => one === read.statement) ?? later.at(-1);
    const earlier = standing && resultOn((one) => !isLater(one));
    const differs = earlier && earlier.result.type !== "undecided" && !isSameReading(earlier, read);
    return differs ? [{ statement: objection, standing, result: earlier.result }] : [];
  };
  const afterReopening = rivalFrom("after-reopening", Math.min(...reopenings));
  return afterReopening.length > 0 ? afterReopening : rivalFrom("a-day-later", endedAt + DAY_MS);
}
