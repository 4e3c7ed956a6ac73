import Fraction from "fraction.js";
import type { FeedMessage, FeedRules, Result, Window } from "../evidence.ts";

// The manual's rules for which result a leg gets, as far as this workload needs them. Its sources never contradict each
// other without force or a later date. What the gateway does when they do is for the referee to judge.

/** A posted statement that the gateway took. `result` is absent for `undecided`. */
export interface Posting {
  result?: Result;
  at?: number;
  window?: Window;
  isForced: boolean;
  heardAt: number;
}

export type Heard = FeedMessage & { heardAt: number };

export interface Ruling {
  result?: Result;
  isInVoidedWindow?: boolean;
  /** Something has been said about the key, whether or not it decides the leg. */
  isHeard?: boolean;
  /** Set where a person must decide, with the result to suggest, if any. */
  doubt?: { suggested?: Result };
  /** What the leg would get on each of the feed's later words against a forced result. */
  dissents?: (Result | undefined)[];
  /** What the leg would get without the postings that came over a day after its first result, if that differs. */
  onTheDay?: Result;
}

interface Word extends Ruling {
  knownAt?: number;
  heardAt: number;
  forcedAt?: number;
  tookBack?: Result;
}

export interface Circumstances extends FeedRules {
  placedAt?: number;
  /** Without a placement time, a result that dates from before this is another event's. */
  tooEarlyBefore: number;
}

const VOID: Result = { type: "void" };
const DAY_MS: number = 24 * 3_600_000;

function paysAlike(a: Result | undefined, b: Result | undefined): boolean {
  const shares = ({ type, voidFactor = "0", deadHeatFactor = "1" }: Result): string => {
    const refunded: Fraction = new Fraction(type === "void" ? 1 : voidFactor);
    return [refunded, type === "win" ? refunded.neg().add(1).mul(deadHeatFactor) : 0].join();
  };
  return a && b ? shares(a) === shares(b) : a === b;
}

const isVoid = (word: Ruling | undefined): boolean => paysAlike(word?.result, VOID);

/** The last that was forced, or else the latest. */
function standingAmong(postings: Posting[]): Posting | undefined {
  return postings.findLast(({ isForced }) => isForced) ?? postings.toSorted((a, b) => (a.at ?? 0) - (b.at ?? 0)).at(-1);
}

/** What stands was known from the first posting, but a void only from the first void. */
function lastPosted(postings: Posting[]): Word | undefined {
  const last: Posting | undefined = standingAmong(postings);
  if (!last) return undefined;
  const alike: Posting[] = postings.filter((one) => (isVoid(last) ? isVoid(one) : one.result));
  const knownAt: number = Math.min(...alike.map(({ at, heardAt }) => Math.min(at ?? heardAt, heardAt)));
  return { result: last.result, heardAt: last.heardAt, knownAt, forcedAt: last.isForced ? last.heardAt : undefined };
}

/** Each producer's word is its surest and latest since it last rolled back. */
function settledByFeed(messages: Heard[], { feedCertainty }: FeedRules): Word | undefined {
  const said: Map<number, Heard[]> = new Map();
  const rollbacks: Heard[] = [];
  const undone: Heard[] = [];
  for (const message of messages.toSorted((a, b) => a.timestamp - b.timestamp)) {
    const earlier: Heard[] = said.get(message.producer) ?? [];
    if (message.kind === "bet_settlement") said.set(message.producer, [...earlier, message]);
    if (message.kind !== "rollback_bet_settlement") continue;
    rollbacks.push(message);
    undone.push(...earlier);
    said.delete(message.producer);
  }
  const surest = (some: Heard[]): Heard | undefined =>
    some.toSorted((a, b) => (b.certainty ?? 1) - (a.certainty ?? 1) || b.timestamp - a.timestamp)[0];
  const heardAt = (some: Heard[]): number => Math.max(...some.map((one) => one.heardAt));
  const words: Heard[] = [...said.values()].flatMap((some) => surest(some) ?? []);
  const best: Heard | undefined = surest(words);
  if (!best || (best.certainty ?? 1) < feedCertainty) {
    const tookBack: Result | undefined = undone.sort((a, b) => b.timestamp - a.timestamp)[0]?.result;
    return rollbacks.length > 0 ? { heardAt: heardAt(rollbacks), tookBack } : undefined;
  }
  const agreeing: Heard[] = words.filter(({ result }) => paysAlike(result, best.result));
  const against: Heard[] = [
    ...words.filter((word) => word.certainty === best.certainty && !agreeing.includes(word)),
    ...rollbacks.filter(
      ({ timestamp, producer }) => timestamp > best.timestamp && !agreeing.some((word) => word.producer === producer),
    ),
  ];
  if (against.length > 0) return { doubt: {}, heardAt: heardAt([best, ...against]) };
  return { result: best.result, heardAt: best.heardAt, knownAt: best.timestamp };
}

/** The workload cancels an outcome at most once. */
function cancelledByFeed(messages: Heard[], { feedCancellations }: FeedRules): Word | undefined {
  const cancel: Heard | undefined = messages.find(({ kind }) => kind === "bet_cancel");
  const rollback: Heard | undefined = messages.find(({ kind }) => kind === "rollback_bet_cancel");
  if (!cancel || rollback?.producer === cancel.producer) return undefined;
  const { heardAt, window, timestamp } = cancel;
  if (rollback) return { doubt: {}, heardAt: Math.max(heardAt, rollback.heardAt) };
  if (feedCancellations === "hold") return { doubt: { suggested: VOID }, heardAt };
  return { result: VOID, heardAt, knownAt: window ? undefined : timestamp };
}

/** The feed's word disputes a forced result if it came after it, and says something else. */
function disputes(feed: Word | undefined, forced: Word): feed is Word {
  if (!feed || feed.heardAt <= (forced.forcedAt ?? Number.POSITIVE_INFINITY)) return false;
  if (feed.doubt || feed.result) return feed.doubt !== undefined || !paysAlike(feed.result, forced.result);
  return feed.tookBack !== undefined && paysAlike(feed.tookBack, forced.result);
}

/** Whether the key's own result may be about the event that its window is for, and the window is not surely later. */
function disputesTheWindow(postings: Posting[], { placedAt, tooEarlyBefore }: Circumstances): boolean {
  const general: Posting[] = postings.filter(({ window }) => !window);
  const [own, window] = [standingAmong(general), standingAmong(postings.filter(({ window }) => window))];
  if (!own || !window) return false;
  const isHeardBefore: boolean = own.heardAt <= window.heardAt;
  const isEarly: boolean = (own.at ?? own.heardAt) < (placedAt ?? tooEarlyBefore);
  if (isEarly && (isHeardBefore || general.every(({ result }) => paysAlike(result, own.result)))) return false;
  if (window.isForced && isHeardBefore) return false;
  return own.isForced || (window.at === undefined ? !isHeardBefore : window.at < (own.at ?? own.heardAt));
}

/** For a bet inside the key's one window, or outside it. A key that the feed settles is only ever posted by force. */
function rulingFor(isInside: boolean, postings: Posting[], messages: Heard[], circumstances: Circumstances): Ruling {
  const unlessLate = (word: Word | undefined, firstWords: number[] = []): Ruling => {
    const knownAt: number = Math.min(word?.knownAt ?? Number.POSITIVE_INFINITY, ...(isVoid(word) ? [] : firstWords));
    const isLate: boolean = knownAt < (circumstances.placedAt ?? circumstances.tooEarlyBefore);
    return word?.result && isLate ? { doubt: {} } : { result: word?.result, doubt: word?.doubt };
  };
  const general: Posting[] = postings.filter(({ window }) => !window);
  const [posted, settled] = [lastPosted(general), settledByFeed(messages, circumstances)];
  const firstWords: number[] = [
    ...general.flatMap(({ result, heardAt }) => (result ? heardAt : [])),
    ...messages.flatMap(({ kind, timestamp }) => (kind === "bet_settlement" ? timestamp : [])),
  ];
  const cancelled: Word | undefined = cancelledByFeed(messages, circumstances);
  const hasWindow: boolean = messages.some(({ window }) => window);
  const [own] = postings.flatMap(({ window }) => window ?? []);
  const inWindow: Word | undefined = lastPosted(postings.filter(({ window }) => window));
  const namesItsBets: boolean = isVoid(inWindow) && own?.until !== undefined;

  const combined = (outcome: Word | undefined, ofAllBets: Word | undefined): Ruling => {
    // A void dates from the first void that stands, whether it was posted or came from the feed.
    const knownAt =
      isVoid(outcome) && isVoid(settled) ? Math.min(outcome?.knownAt ?? 0, settled?.knownAt ?? 0) : outcome?.knownAt;
    const ruling: Ruling = unlessLate(outcome && { ...outcome, knownAt }, firstWords);
    const windowed: Word | undefined = hasWindow
      ? cancelled
      : inWindow && { ...inWindow, knownAt: namesItsBets ? undefined : inWindow.knownAt };
    const window: Ruling = unlessLate(ofAllBets ?? (isInside ? windowed : undefined));
    if (window.doubt) return isVoid(ruling) ? ruling : window;
    if (window.result?.type !== "win") return window.result ? { ...window, isInVoidedWindow: !ofAllBets } : ruling;
    // A window's win with a void factor is a Rule 4, as earlier releases had it posted, unless the key is used again.
    if (ruling.doubt && !outcome?.doubt && own?.until === undefined) return window;
    if (ruling.result?.type !== "win") return { doubt: {} };
    if (!ruling.result.voidFactor) return { result: { ...ruling.result, deduction: window.result.voidFactor } };
    return (inWindow?.forcedAt ?? 0) >= (outcome?.heardAt ?? 0) ? window : { doubt: {} };
  };
  const ofAllBets: Word | undefined = hasWindow ? undefined : cancelled;
  if (!posted) return combined(settled, ofAllBets);
  const isForANewEvent: boolean =
    combined(posted, undefined).result?.voidFactor !== undefined && !unlessLate(posted, firstWords).result;
  const ruling: Ruling = combined(posted, undefined);
  const rollback: Heard | undefined = messages.find(({ kind, window }) => kind === "rollback_bet_cancel" && !window);
  const uncancelled: Word | undefined =
    rollback && !cancelled ? { heardAt: rollback.heardAt, tookBack: VOID } : undefined;
  const others: Ruling[] = [
    ...(disputes(settled, posted) ? [combined(settled, undefined)] : []),
    ...(disputes(ofAllBets, posted) ? [combined(posted, ofAllBets)] : []),
    ...(isForANewEvent && isInside && disputesTheWindow(postings, circumstances) ? [{ result: posted.result }] : []),
    ...(disputes(uncancelled, posted) ? [combined(undefined, undefined)] : []),
  ];
  return { ...ruling, dissents: others.filter((other) => !isSameRuling(other, ruling)).map(({ result }) => result) };
}

function isSameRuling(a: Ruling, b: Ruling): boolean {
  return !a.doubt === !b.doubt && paysAlike(a.result, b.result) && a.result?.deduction === b.result?.deduction;
}

export function rulingOf(postings: Posting[], messages: Heard[], circumstances: Circumstances): Ruling {
  const ruling: Ruling = asPlaced(postings, messages, circumstances);
  const earlier: Ruling = asPlaced(withinADay(postings, circumstances), messages, circumstances);
  const onTheDay: Result | undefined = ruling.doubt || isSameRuling(earlier, ruling) ? undefined : earlier.result;
  return { ...ruling, onTheDay, isHeard: postings.length + messages.length > 0 };
}

/** The workload's windows all end before its results, so only the key's own results can come too late. */
function withinADay(postings: Posting[], { placedAt }: Circumstances): Posting[] {
  const madeAt = ({ heardAt, at = heardAt }: Posting): number => Math.min(at, heardAt);
  const decides = ({ result, window }: Posting): boolean => {
    const { from = 0, until = Number.POSITIVE_INFINITY } = window ?? {};
    const isInside: boolean = placedAt !== undefined && placedAt >= from && placedAt <= until;
    return result !== undefined && (!window || (isInside && result.type === "win"));
  };
  const first: number = Math.min(
    ...postings.filter((one) => decides(one) && madeAt(one) >= (placedAt ?? 0)).map(madeAt),
  );
  return postings.filter((one) => one.isForced || one.window || madeAt(one) <= first + DAY_MS);
}

function asPlaced(postings: Posting[], messages: Heard[], circumstances: Circumstances): Ruling {
  const { placedAt } = circumstances;
  const { from = 0, until = Number.POSITIVE_INFINITY } =
    [...postings, ...messages].find(({ window }) => window)?.window ?? {};
  const [inside, outside] = [true, false].map((isInside) => rulingFor(isInside, postings, messages, circumstances)) as [
    Ruling,
    Ruling,
  ];
  if (placedAt !== undefined) return placedAt >= from && placedAt <= until ? inside : outside;
  if (!isSameRuling(inside, outside)) return { doubt: {}, dissents: inside.dissents };
  return { ...outside, dissents: [...(outside.dissents ?? []), ...(inside.dissents ?? [])] };
}

/** A delay runs from the last result that changed a bet's due, so it cannot have begun before the first. */
export function firstHeardAt(postings: Posting[], messages: Heard[]): number {
  return Math.min(...[...postings, ...messages].map(({ heardAt }) => heardAt));
}
