import { fingerprint } from "../fingerprint.ts";
import type { Policy } from "../policy.ts";
import type { Entry } from "../records/history.ts";
import {
  isWindow,
  type PostedStatement,
  type ResultRecord,
  type Window,
  windowInWords,
} from "../records/result-record.ts";
import { Refusal } from "../refusal.ts";
import { isoIf, MINUTE_MS } from "../time.ts";
import type { Change } from "../transactions/change.ts";
import { startFanOut } from "../transactions/fan-out.ts";
import type { FeedReport } from "./feed-reports.ts";
import { claimInWords } from "./result-holds.ts";
import { logOf, type Part } from "./result-log.ts";
import { agree, isRetraction, liveAmong, partOf, type Statement, shortened, takesBack } from "./statements.ts";

// This file adds posted statements to their key's log, and tells the caller what became of each.

export const MAX_WINDOWS = 100;

/** This keeps a key's row well inside DynamoDB's 400 KB. Only statements that can still decide something count. */
const MAX_STATEMENTS = 1000;

/** A repeat that comes this soon is taken to be the same call, retried. */
const RETRY_MS = MINUTE_MS;

export type Posted = Omit<PostedStatement, "source" | "postedAt" | "repeatedAt" | "tookBack"> & { resultKey: string };

export type PostedStatus = "stored" | "unchanged" | "replaced" | "stale" | "differs";

interface ResultContext {
  now: number;
  execution: string;
  force?: boolean;
  policy: Policy;
}

/** Returns the part of the log that a posted statement belongs to. */
export function partFor(log: Part[], posted: Pick<Posted, "says" | keyof Window>): Part | undefined {
  return log.find(
    ({ type, statement }) => partOf(statement) === partOf(posted) && (type !== "window" || isWindow(posted)),
  );
}

/** Statements with times may come in any order. One without a time must not contradict what stands, unless forced. */
function contradicted(posted: Posted, { statement: standing, statements }: Part): Statement | undefined {
  if (agree(standing, posted)) return undefined;
  // After a retraction any result is taken, except the one that was taken back: that may be the old call repeated.
  if (!isRetraction(standing) || takesBack(standing, posted)) return standing;
  return statements.find((one) => one.source === "feed" && !isWindow(one) && !isRetraction(one) && !agree(one, posted));
}

function differs({ resultKey }: Posted, { source, says, doubt, tookBack }: Statement): Refusal {
  const from = source === "feed" ? " from the feed" : "";
  const named = (claim: Statement["says"]): string =>
    `${claim.type === "deduction" ? "" : "the result "}${claimInWords(claim)}${from}`;
  const has = doubt
    ? `is held for a person, because ${doubt.why}`
    : tookBack
      ? `had ${named(tookBack)}, and it was taken back`
      : `already has ${named(says)}`;
  return new Refusal("result-differs", `The key ${JSON.stringify(resultKey)} ${has}.`, { remedy: "force-result" });
}

/** Returns the statement that a new one repeats. A forced statement is never a repeat, since it ends any dispute. */
function repeatedIn({ statements }: Part, { says, at, source }: PostedStatement): Statement | undefined {
  if (source === "forced") return undefined;
  const since = at === undefined ? statements.findLastIndex((one) => !agree(one, { says })) : -1;
  return statements.findLast(
    (one, index) => index > since && one.source !== "feed" && one.at === at && agree(one, { says }),
  );
}

/** Once a key is used again, its old result without a time may be a correction of the new one that lacks its window. */
function isForAnotherEvent(repeated: Statement, log: PostedStatement[]): boolean {
  const isReuse = (one: PostedStatement): boolean =>
    one.placedFrom !== undefined && one.says.type !== "deduction" && one.postedAt > repeated.postedAt;
  return repeated.at === undefined && !isWindow(repeated) && log.some(isReuse);
}

function statusOf(statement: Statement, before: Part | undefined, after: Part): PostedStatus {
  const isLive = liveAmong(after.statements).includes(statement);
  if (!isLive && (statement.at !== undefined || !agree(after.statement, statement))) return "stale";
  if (!agree(after.statement, statement)) return "differs";
  if (before && !agree(before.statement, statement)) return "replaced";
  return before?.statements.some(({ source }) => source !== "feed") ? "unchanged" : "stored";
}

function entryFor(resultKey: string, statement: PostedStatement, status: PostedStatus, standing?: Statement): Entry {
  const { source, says, at, placedFrom, placedUntil } = statement;
  const other = standing ? claimInWords(standing.says) : "";
  const fates = { replaced: `in place of ${other}`, differs: `which disputes ${other}`, stale: "which is out of date" };
  const how = [source === "forced" && "forced", status in fates && fates[status as keyof typeof fates]].filter(Boolean);
  return {
    type: "result-posted",
    detail: `${resultKey}: ${claimInWords(says)}${windowInWords(statement)}${how.length > 0 ? `, ${how.join(" ")}` : ""}`,
    resultKeys: [resultKey],
    ...(says.type === "deduction" ? { deduction: says.share } : { result: says }),
    statedAt: isoIf(at),
    placedFrom: isoIf(placedFrom),
    placedUntil: isoIf(placedUntil),
  };
}

function checkRoom(resultKey: string, log: PostedStatement[]): Refusal | undefined {
  const windows = new Set(log.filter(isWindow).map(partOf));
  if (windows.size <= MAX_WINDOWS && log.length <= MAX_STATEMENTS) return undefined;
  const excess =
    windows.size > MAX_WINDOWS
      ? `over ${MAX_WINDOWS} windows. Change one that it has`
      : `over ${MAX_STATEMENTS} statements that dispute each other. Force the right one`;
  return new Refusal("too-many-windows", `The key ${JSON.stringify(resultKey)} would have ${excess}.`);
}

/**
 * Adds one request's statements for one key, in the order given, and starts a fan-out if any is news. `reports` are the
 * feed's reports, if the key names one of the feed's outcomes.
 */
export function judgeResults(
  record: ResultRecord,
  call: [Posted, ...Posted[]],
  reports: FeedReport[],
  { now, execution, force, policy }: ResultContext,
): { statuses: PostedStatus[]; change?: Change<ResultRecord> } | Refusal {
  const [{ resultKey }] = call;
  let log = record.result?.statements ?? [];
  const statuses: PostedStatus[] = [];
  const entries: Entry[] = [];

  for (const posted of call) {
    const { resultKey: _, ...said } = posted;
    const isOfItsPart = (other: Omit<Posted, "resultKey">): boolean => partOf(other) === partOf(posted);
    const partIn = (some: PostedStatement[]): Part | undefined =>
      partFor(logOf(some.filter(isOfItsPart), reports, policy), posted);
    // Only the latest of a forced call's statements can be meant to stand.
    if (
      force &&
      call.some((other) => (other.at ?? 0) > (posted.at ?? Number.POSITIVE_INFINITY) && isOfItsPart(other))
    ) {
      statuses.push("stale");
      continue;
    }
    const before = partIn(log);
    const against = before && !force && posted.at === undefined && contradicted(posted, before);
    if (against) return differs(posted, against);

    const statement: PostedStatement = {
      ...said,
      source: force ? "forced" : "posted",
      // The log is read in order of `postedAt`, and another function's clock may have been ahead of this one's.
      postedAt: Math.max(now, log.at(-1)?.postedAt ?? now),
      tookBack: before && isRetraction(posted) ? (before.statement.tookBack ?? before.statement.says) : undefined,
    };
    const repeated = before && repeatedIn(before, statement);
    if (repeated && !isForAnotherEvent(repeated, log)) {
      statuses.push(statusOf(repeated, before, before));
      const isSaidAgain = repeated.at === undefined && now - (repeated.repeatedAt ?? repeated.postedAt) > RETRY_MS;
      if (!isSaidAgain) continue;
      log = log.map((one) => (one === repeated ? { ...one, repeatedAt: now } : one));
      entries.push(entryFor(resultKey, statement, "unchanged"));
      continue;
    }
    const status = statusOf(statement, before, partIn([...log, statement]) as Part);
    statuses.push(status);
    log = [...log, statement];
    entries.push(entryFor(resultKey, statement, status, before?.statement));
  }
  if (entries.length === 0) return { statuses };
  // A repeat that only moves a statement's time changes no bet, so it needs no fan-out.
  if (record.result?.statements.length === log.length)
    return { statuses, change: { record: { ...record, result: { ...record.result, statements: log } }, entries } };
  const statements = shortened(log);
  const noRoom = checkRoom(resultKey, statements);
  if (noRoom) return noRoom;

  const changes = record.result ? record.result.changes + 1 : 0;
  const fanOut = startFanOut(fingerprint([record.subject, changes]), record.subject, now, execution);
  const result = { resultKey, statements, changes, fanOutId: fanOut.id };
  return { statuses, change: { record: { ...record, result }, fanOut, entries } };
}
