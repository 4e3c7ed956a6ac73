import { groupBy } from "../group-by.ts";
import type { Policy } from "../policy.ts";
import { isWindow, type PostedStatement, type Window } from "../records/result-record.ts";
import type { FeedReport } from "./feed-reports.ts";
import { type FeedStatements, feedStatements } from "./feed-statements.ts";
import {
  byArrival,
  isRetraction,
  liveAmong,
  overrules,
  partOf,
  type Standing,
  type Statement,
  standingOf,
  takesBack,
  UNDECIDED,
  wrapperOverrules,
} from "./statements.ts";

/** All that was said about one part of a leg's result, in order of arrival, and what of it stands. */
export interface Part extends Window, Standing {
  /** A `window` holds for the bets placed in it, in place of the `outcome`. The feed can cancel a window of all bets. */
  type: "outcome" | "window" | "deduction";
  statements: Statement[];
  /** These date the outcome too, though they do not compete: the feed's first settlement, and outranked keys' words. */
  earlierWords: Pick<Statement, "at" | "postedAt">[];
}

/** Earlier releases took a win with a dead-heat factor of 0, which would pay a winner nothing. */
function unlessWorthless(statement: PostedStatement): Statement {
  const { says } = statement;
  const paysNothing = says.type === "win" && Number(says.deadHeatFactor) === 0 && Number(says.voidFactor) !== 1;
  const doubt = { why: "it was posted as a win with a dead-heat factor of 0" };
  return paysNothing ? { ...statement, says: UNDECIDED, doubt } : statement;
}

/** The feed has no starting prices, so its win leaves a posted one as it is. */
function withStartingPrice(settlement: Statement, posted: Statement[]): Statement {
  const outcomes = posted.filter((one) => partOf(one) === partOf(settlement));
  const says = outcomes.length > 0 ? standingOf(outcomes).statement.says : undefined;
  const odds = says?.type === "win" ? says.odds : undefined;
  return odds && settlement.says.type === "win" ? { ...settlement, says: { ...settlement.says, odds } } : settlement;
}

/** These statements never stand in a part, but they can dispute the one that does, or date it. */
interface Outside extends Pick<FeedStatements, "rolledBack" | "firstWord"> {
  outranked: PostedStatement[];
}

function partFrom(type: Part["type"], heard: Statement[], { outranked, rolledBack, firstWord }: Outside): Part {
  const statements = heard.toSorted(byArrival);
  const { placedFrom, placedUntil } = statements[0] as Statement;
  const { statement, rivals } = standingOf(statements);
  const isOfThePart = (one: Statement): boolean =>
    partOf(one) === partOf(statement) && (type !== "window" || isWindow(one));
  const inner = outranked.filter(isOfThePart);
  const rollbacks = statement.source === "feed" ? [] : rolledBack.filter(isOfThePart);
  const objections = [
    ...liveAmong(inner.toSorted(byArrival)).filter((one) => !wrapperOverrules(statement, one)),
    ...rollbacks.filter((one) => !overrules(statement, one)),
  ].filter((one) => one.source === "forced" || !isRetraction(one) || takesBack(one, statement));
  const earlierWords = [
    ...(type === "outcome" && firstWord ? [firstWord] : []),
    ...inner.filter((one) => !isRetraction(one)),
  ];
  return { type, placedFrom, placedUntil, statements, statement, rivals: [...rivals, ...objections], earlierWords };
}

/**
 * Joins what was posted, what was forced and what the feed says into one log, sorted into its parts. `outranked` was
 * said under a key inside the leg's own.
 */
export function logOf(
  posted: PostedStatement[],
  reports: FeedReport[],
  policy: Policy,
  outranked: PostedStatement[] = [],
): Part[] {
  const { settlement, cancellations, rolledBack, firstWord } = feedStatements(reports, policy);
  const outside = { outranked, rolledBack, firstWord };
  const ofFeed = [...(settlement ? [withStartingPrice(settlement, posted)] : []), ...cancellations.filter(isWindow)];
  const parts = [...groupBy([...ofFeed, ...posted.map(unlessWorthless)], partOf).values()].map((statements): Part => {
    const first = statements[0] as Statement;
    const type = first.says.type === "deduction" ? "deduction" : isWindow(first) ? "window" : "outcome";
    return partFrom(type, statements, outside);
  });

  // A cancellation of all bets outranks any outcome, except one that a person has forced.
  const ofAllBets = cancellations.filter((cancellation) => !isWindow(cancellation));
  const forced = posted.filter((one) => one.source === "forced" && !isWindow(one)).slice(-1);
  if (ofAllBets.length === 0) return parts;
  // A person who forced "undecided" chose no outcome, so a cancellation that they took back disputes the next one.
  const cancelled = partFrom("window", [...ofAllBets, ...forced], outside);
  const hasOutcome = parts.some(({ type, statement }) => type === "outcome" && !isRetraction(statement));
  const isReopened = isRetraction(cancelled.statement) && hasOutcome;
  return [...parts, isReopened ? { ...cancelled, rivals: ofAllBets } : cancelled];
}

/** Whether the part changes the result of the bets that it covers, as it stands. */
export function isInEffect({ type, statement }: Part): boolean {
  return !isRetraction(statement) && (type !== "window" || isWindow(statement) || statement.source === "feed");
}
