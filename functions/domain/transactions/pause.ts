import type { Content } from "../../protocol/operations.ts";
import type { FolioChange } from "../tickets/change.ts";
import type { Controls, Deployment, Stamp, TripCause } from "../tickets/controls.ts";
import type { Folio, Subject } from "../tickets/folio.ts";
import type { Entry } from "../tickets/history.ts";
import { MINUTE_MS, SECOND_MS } from "../time.ts";
import { BETWEEN_TRIES, backoffMs } from "./backoff.ts";
import { kindOf } from "./kinds/index.ts";

// Delivery stops for three causes, each of which comes and goes by itself: a stamp, a person and the breaker.

export const DELIVERY: Subject = { type: "delivery", id: "controls" };

/** Jobs wait out a pause for this long. Waiting is billed, so after that they end, and the sweep starts new ones. */
const JOBS_WAIT_MS = 2 * MINUTE_MS;
const LONGEST_JOB_WAIT_MS = 15 * SECOND_MS;

export interface Pause {
  cause: "environment-mismatch" | "by-hand" | TripCause;
  since: number;
  detail: string;
  nextTryAt?: number;
}

export const stampInWords = ({ environment, operatorId }: Stamp): string => `operator ${operatorId} in ${environment}`;

const isSame = (one: Stamp | undefined, other: Stamp): boolean =>
  one?.environment === other.environment && one.operatorId === other.operatorId;

/** Why the queued lane is paused, if it is. Of several causes, the one that must be dealt with first. */
export function pauseOf({ controls: { stamp, intruder, held, tripped } = {} }: Folio): Pause | undefined {
  if (stamp && intruder) {
    const detail =
      `Nothing is sent, not even cash-outs: the ledger belongs to ${stampInWords(stamp)}, and this deployment is for ` +
      `${stampInWords(intruder)}. Deploy with the ledger's settings, or with switchFrom=${JSON.stringify(stamp)} if you mean it.`;
    return { cause: "environment-mismatch", since: intruder.since, detail };
  }
  const paused = "Settlements and payout modifiers are paused";
  if (held) {
    const detail = `${paused} by hand, until POST /v1/delivery/resume. The reason given: ${held.reason}`;
    return { cause: "by-hand", since: held.since, detail };
  }
  if (!tripped) return undefined;
  const stopped = stops(tripped.cause, "modifier") ? paused : "Settlements are paused";
  const detail = `${stopped}. ${tripped.detail} One is tried now and then, and the rest follow once that works.`;
  return { cause: tripped.cause, since: tripped.since, detail, nextTryAt: tripped.nextTryAt };
}

/** When a job that was held looks again. Nothing if it should end. */
export function lookAgainAt(pause: Pause | undefined, now: number): number | undefined {
  const age = now - (pause?.since ?? now);
  return age < JOBS_WAIT_MS ? now + Math.min(LONGEST_JOB_WAIT_MS, Math.max(SECOND_MS, age)) : undefined;
}

/** The entry's type says whether the change paused the lane, resumed it, or left it as it was. */
function change(before: Folio, controls: Controls, detail: string): FolioChange {
  const folio = { ...before, controls: { ...before.controls, ...controls } };
  const [was, is] = [pauseOf(before), pauseOf(folio)];
  const isNews = was?.cause !== is?.cause;
  const type: Entry["type"] = !isNews ? "controls-changed" : is ? "delivery-paused" : "delivery-resumed";
  return { folio, entries: [{ type, detail: isNews && is ? is.detail : detail }] };
}

function quietly(folio: Folio, controls: Controls): FolioChange {
  return { folio: { ...folio, controls: { ...folio.controls, ...controls } }, entries: [] };
}

/** The first deployment stamps the ledger. Any other is noted as an intruder, unless it names the stamp to replace. */
export function checkStamp(folio: Folio, deployment: Deployment, now: number): FolioChange | undefined {
  const { stamp, intruder } = folio.controls ?? {};
  const own: Stamp = { environment: deployment.environment, operatorId: deployment.operatorId };
  if (isSame(stamp, own)) {
    return intruder && change(folio, { intruder: undefined }, `The deployment is for ${stampInWords(own)} again.`);
  }
  if (!stamp || isSame(deployment.switchFrom, stamp)) {
    return change(folio, { stamp: own, intruder: undefined }, `The ledger now belongs to ${stampInWords(own)}.`);
  }
  if (isSame(intruder, own)) return undefined;
  return change(folio, { intruder: { ...own, since: now } }, `The deployment is now for ${stampInWords(own)}.`);
}

export function hold(folio: Folio, reason: string, now: number): FolioChange | undefined {
  return folio.controls?.held ? undefined : change(folio, { held: { since: now, reason } }, "Paused by hand.");
}

/** It resets the breaker too, so that a person who has mended the cause need not wait for the next try. */
export function resume(folio: Folio, now: number): FolioChange | undefined {
  const { held, tripped } = folio.controls ?? {};
  const controls = { held: undefined, tripped: undefined, resetAt: now, ...(tripped && { unproven: true }) };
  return (held || tripped) && change(folio, controls, "Resumed by hand.");
}

/** So many different transactions that meet the same trouble, with no verdict between them, trip the breaker. */
export const RUN = 5;

export type Traffic = "settlement" | "modifier" | "direct";

export function trafficOf(content: Content): Traffic {
  if (kindOf(content).lane === "direct") return "direct";
  return content.type === "ext-settlement" ? "settlement" : "modifier";
}

const STOPPED: Record<TripCause, Traffic[]> = {
  "mts-unreachable": ["settlement", "modifier", "direct"],
  "credentials-refused": ["settlement", "modifier", "direct"],
  "mts-not-answering": ["settlement", "modifier"],
  "operator-not-configured": ["settlement"],
};

/** Only what a cause stops can show that it has begun, or that it is over. */
export function stops(cause: TripCause, traffic: Traffic): boolean {
  return STOPPED[cause].includes(traffic);
}

export function holds(pause: Pause | undefined, traffic: Traffic): boolean {
  if (pause?.cause === "by-hand") return traffic !== "direct";
  return pause !== undefined && (pause.cause === "environment-mismatch" || stops(pause.cause, traffic));
}

export interface Trouble {
  cause: TripCause;
  detail: string;
  /** When the try that met it began. */
  triedAt: number;
}

export function trip(folio: Folio, { cause, detail, triedAt }: Trouble, now: number): FolioChange | undefined {
  const { tripped, resetAt = 0 } = folio.controls ?? {};
  if (triedAt < resetAt || (tripped && (tripped.cause === cause || triedAt < tripped.since))) return undefined;
  const first = { since: now, tries: 0, nextTryAt: now + BETWEEN_TRIES.firstMs };
  const controls = { tripped: { ...first, ...tripped, cause, detail }, refused: undefined };
  return change(folio, controls, `The breaker tripped. ${detail}`);
}

/** Refusals are counted over all senders, because each one that comes before the trip costs a settlement. */
export function countRefusals(folio: Folio, ids: string[], trouble: Trouble, now: number): FolioChange | undefined {
  const { refused = [], tripped } = folio.controls ?? {};
  const run = [...new Set([...refused, ...ids])];
  if (tripped || run.length >= RUN) return trip(folio, trouble, now);
  return run.length > refused.length ? quietly(folio, { refused: run }) : undefined;
}

/** MTS has given its verdict on a request, which ends whatever would have stopped that request. */
export function heedVerdict(folio: Folio, traffic: Traffic, triedAt: number, now: number): FolioChange | undefined {
  const { tripped, refused, unproven } = folio.controls ?? {};
  if (tripped && stops(tripped.cause, traffic) && triedAt >= tripped.since) {
    return reset(folio, "MTS answers again.", now);
  }
  const isNews = (refused || unproven) && traffic === "settlement";
  return isNews ? quietly(folio, { refused: undefined, unproven: undefined }) : undefined;
}

export function takeTurn(folio: Folio, now: number): FolioChange | undefined {
  const tripped = folio.controls?.tripped;
  if (!tripped || now < tripped.nextTryAt) return undefined;
  const next = { tries: tripped.tries + 1, nextTryAt: now + backoffMs(BETWEEN_TRIES, tripped.tries + 2, 1) };
  return quietly(folio, { tripped: { ...tripped, ...next } });
}

export function reset(folio: Folio, why: string, now: number): FolioChange | undefined {
  return folio.controls?.tripped && change(folio, { tripped: undefined, unproven: undefined, resetAt: now }, why);
}
