import { fingerprint } from "../fingerprint.ts";
import { isSameMoney, type Money } from "../pricing/money.ts";
import { returnOf, type Terms } from "../pricing/returns.ts";
import { isDecided, type LegResult, valueBet } from "../pricing/valuation.ts";
import type { Dispute, Due, HoldAdvice, ResultHold } from "../records/due.ts";
import { isWindow, windowInWords } from "../records/result-record.ts";
import { keyName } from "./awaited.ts";
import type { BetResults } from "./leg-results.ts";
import type { Objection, Rival } from "./rivals.ts";
import { partOf, type Statement } from "./statements.ts";

// This file decides what a person is asked about a bet's results. Nothing is asked that cannot change the amount.

const MAX_KEY_IN_WORDS = 80;

export const keyInWords = (resultKey: string): string => JSON.stringify(resultKey.slice(0, MAX_KEY_IN_WORDS));

function dueIf(terms: Terms, known: BetResults, supposed: [string, LegResult | undefined][]): Money[] | undefined {
  const results = new Map(known.results);
  for (const [key, result] of supposed) result ? results.set(key, result) : results.delete(key);
  const valued = valueBet(terms.placed.selections, { ...known, results }, "won");
  return isDecided(valued) ? returnOf(terms, valued).payout : undefined;
}

/** A statement that is only repeated, by any source, leaves this digest as it was. */
function digestOfWords({ effective }: BetResults): string {
  const words = [...effective].flatMap(([key, leg]) =>
    leg.words.map((one) => fingerprint([key, partOf(one), one.says, one.doubt?.said])),
  );
  return fingerprint([...new Set(words)].sort()).slice(0, 8);
}

/** Returns a hold for an undecided bet if results that are in doubt are all that it waits for. */
export function resultHoldFor(terms: Terms, known: BetResults): ResultHold | undefined {
  const doubts = [...known.effective].flatMap(([key, { doubt, statement }]) =>
    doubt ? { key, window: statement ?? {}, says: statement?.says, ...doubt } : [],
  );
  const [first] = doubts;
  if (!first) return undefined;
  const payout = dueIf(
    terms,
    known,
    doubts.map(({ key, suggested }) => [key, suggested ?? { type: "win" }]),
  );
  if (!payout) return undefined;
  const why = `The result of ${keyInWords(first.key)}${windowInWords(first.window)} is not applied, because ${first.why}.`;
  const isSuggested = doubts.every(({ suggested }) => suggested);
  const asSaid = doubts.map(({ key, says, suggested, ifApplied }): [string, LegResult] => [
    key,
    says && says.type !== "deduction" && says.type !== "undecided" ? says : (ifApplied ?? suggested ?? { type: "win" }),
  ]);
  return {
    why,
    payout: isSuggested ? payout : undefined,
    ifApplied: dueIf(terms, known, asSaid),
    fact: keyName(first.key),
    advice: first.advice,
    said: digestOfWords(known),
  };
}

export function claimInWords(says: Statement["says"]): string {
  return says.type === "deduction" ? `a deduction of ${says.share}` : JSON.stringify(says);
}

const OBJECTIONS: Record<Objection, string> = {
  parts: "the results of its parts say otherwise",
  "after-reopening": "betting on that key had reopened by then, so it may be for a later event",
  "a-day-later": "that is over a day after the first result, so it may be for a later event on the same key",
  "equal-deduction": "an equal deduction covers the bet already, so this may be that one again",
};

function statementInWords(statement: Rival["statement"]): string {
  if (typeof statement === "string") return OBJECTIONS[statement];
  const { source, says, doubt, tookBack } = statement;
  const ofFeed = doubt?.why ?? (tookBack ? "the feed has rolled that back" : `the feed says ${claimInWords(says)}`);
  return `${source === "feed" ? ofFeed : `${claimInWords(says)} was ${source}`}${windowInWords(statement)}`;
}

/** Returns advice for the objections that only ask whether a statement is meant as it reads. */
function adviceOn({ statement, standing }: Rival): HoldAdvice | undefined {
  if (statement === "equal-deduction") return "deduction-twice";
  if (statement !== "after-reopening" && statement !== "a-day-later") return undefined;
  return isWindow(standing) ? "later-event-window" : "later-event";
}

/** A late correction and a second withdrawal are ordinary, so they are paid as they read, and only listed. */
function holdsBet({ statement, standing }: Rival): boolean {
  if (statement === "a-day-later" || statement === "equal-deduction") return false;
  return standing.source !== "forced" || (typeof statement !== "string" && statement.source === "forced");
}

/**
 * Returns a dispute if the bet would return something else on a statement that lost, or on several of them together.
 * `closedAt` is when the bet first closed, if it has.
 */
export function disputeOn(terms: Terms, known: BetResults, due: Due, closedAt?: number): Dispute | undefined {
  // A statement that changes a closed bet is listed as `result-changed`, so nobody need be asked whether it is meant.
  const isAsked = (rival: Rival): boolean =>
    !adviceOn(rival) || closedAt === undefined || rival.standing.postedAt <= closedAt;
  const rivals = [...known.effective].flatMap(([key, leg]) =>
    leg.rivals.filter(isAsked).map((one) => ({ key, ...one })),
  );
  const tried = [...rivals.map((rival) => [rival]), ...(rivals.length > 1 ? [rivals] : [])].map((some) => ({
    some,
    payout: dueIf(
      terms,
      known,
      some.map(({ key, result }) => [key, result.type === "undecided" ? undefined : result]),
    ),
  }));
  const differing = tried.filter(({ payout }) => !(due.payout && payout && isSameMoney(due.payout, payout)));
  const [{ some: [first] = [], payout } = {}] = differing;
  if (!first) return undefined;
  const alone = differing.filter(({ some }) => some.length === 1);
  const atIssue = (alone.length > 0 ? alone : differing).flatMap(({ some }) => some);
  return {
    why: `For ${keyInWords(first.key)}, ${statementInWords(first.standing)}, but ${statementInWords(first.statement)}.`,
    payout,
    fact: keyName(first.key),
    advice: adviceOn(first),
    holdsBet: atIssue.some(holdsBet) || undefined,
  };
}
