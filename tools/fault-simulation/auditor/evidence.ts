import type { TicketView } from "../../mts-simulator/ticket-view.ts";

// All that the auditor may know. These shapes are written out here, so that it shares nothing with the gateway.

/** `order` tells apart what happened in the same millisecond. */
export interface Moment {
  at: number;
  order: number;
}

export interface Amount {
  currency: string;
  amount: string;
}

export interface Details {
  type: string;
  ticketId: string;
  ticketSignature?: string;
  betId?: string;
  code?: number;
  percentage?: string;
  payout?: (Amount & { type: string })[];
}

/** The content of any MTS request. */
export interface Message {
  type: string;
  settlementId?: string;
  cancellationId?: string;
  cashoutId?: string;
  reference?: string;
  settlement?: Offer;
  details?: Details;
  cashout?: { type: string; cashoutId: string; details: Details };
  validation?: { code: number; message: string; rejected?: boolean };
}

export interface Result {
  type: "win" | "lost" | "void";
  voidFactor?: string;
  deadHeatFactor?: string;
  /** The share of the winnings that Rule 4 takes. */
  deduction?: string;
}

/** The bets placed between two times, both included. */
export interface Window {
  from?: number;
  until?: number;
}

/** One item of a call to `/v1/results`. */
export interface Statement {
  resultKey: string;
  result: Result | { type: "undecided" };
  at?: string;
  placedFrom?: string;
  placedUntil?: string;
}

/** What a message of Sportradar's feed says of the one outcome of its event that bets are placed on. */
export interface FeedMessage {
  kind: "bet_settlement" | "rollback_bet_settlement" | "bet_cancel" | "rollback_bet_cancel";
  event: string;
  producer: number;
  /** No two of an event share one. */
  timestamp: number;
  certainty?: number;
  result?: Result;
  window?: Window;
}

export interface FeedRules {
  settleDelayMs: number;
  feedCertainty: number;
  feedCancellations: "apply" | "hold";
}

/** What a payout modifier gives the legs that hold its reference. */
export type Offer = { type: "result"; result: Result } | { type: "odds"; odds: { type: "decimal"; value: string } };

export interface Leg {
  odds: string;
  /** Set on Sportradar's content; any other leg is external. */
  feedEvent?: string;
  reference?: string;
  resultKey?: string;
}

export interface Stake extends Amount {
  type: "cash" | "free" | "bonus";
  mode?: "unit" | "total";
}

export interface PlacedBet {
  betId?: string;
  stakes: [Stake, ...Stake[]];
  legs: Leg[];
  /** How many legs each line of a system has. Any other bet has one line of all its legs. */
  sizes?: number[];
  cap?: Amount;
  /** Only a bet with external content has one. */
  deadline?: number;
}

export interface PlacedTicket {
  ticketId: string;
  bets: PlacedBet[];
  cap?: Amount;
  /** Absent if its registration does not say. */
  placedAt?: number;
}

export interface Rules {
  rounding: "down" | "half-up" | "up";
  freeStakes?: "winnings-only" | "with-stake";
  bonus?: "all-win-only" | "any-win";
  payoutCap?: "excludes-stake" | "includes-stake";
  severalCurrencies?: "separately";
  partials?: "remainder-only" | "including-paid";
}

/** A `repeat` has the id and content of a call that got a 2xx before; a `clash` has its id and other content. */
export type Purpose =
  "register" | "submit" | "repeat" | "clash" | "quote" | "results" | "feed" | "recover" | "dismiss" | "control" | "job";

/** One HTTP request, or one item of a batch, dated by its answer. */
export interface Call extends Moment {
  /** When the try that got this answer began. */
  since: Moment;
  purpose: Purpose;
  /** It had `Prefer: wait`. */
  waits: boolean;
  url: string;
  body: unknown;
  status: number;
  answer: {
    id?: string;
    code?: string;
    status?: string | number;
    ticketId?: string;
    items?: { status: string }[];
    preview?: string;
    count?: number;
  };
}

export interface RawRow {
  pk: string;
  sk: string;
  data: string;
}

export interface Commit extends Moment {
  puts: RawRow[];
  removed: { pk: string; sk: string }[];
}

/** A request, dated by the moment that it was written to a socket. */
export interface Send extends Moment {
  content: Message;
  arrivedAt?: number;
  /** The simulator's judgement, whether or not the gateway heard it. */
  verdict?: { accepted: boolean; code: number };
  heardAt?: number;
  /** When the invocation that heard the reply returned, if it did so with time to spare. */
  leftEarly?: Moment;
  /** When its reply was heard or its socket was closed. */
  endedAt?: number;
}

export interface AttentionItem {
  id: string;
  reason: string;
  detail: string;
  kind?: string;
  ticketId?: string;
  betId?: string;
  reference?: string;
  transactionId?: string;
  suggestedPayout?: Amount[];
  incident?: string;
  amount?: Amount[];
}

/** An action on an incident. No two have the same reason. */
export interface Job {
  id: string;
  reason: string;
  /** How many items its preview said that it would act on. */
  previewed: number;
  end?: { status: string; counts: { done: number } };
}

export interface Tallies {
  incidents: { id: string; count: number; totals: Amount[] }[];
  openBets: number;
  awaited: string[];
}

/** The whole attention list, as somebody read it between two times. */
export interface Listing {
  from: number;
  to: number;
  items: AttentionItem[];
}

export interface Journal {
  /** No fault was injected, so waiting times can be judged. */
  calm: boolean;
  rateLimit: number;
  replyTimeoutMs: number;
  rules: Rules;
  feedRules: FeedRules;
  /** Each with the moment of its first 202. */
  feed: (FeedMessage & { taken: Moment })[];
  tickets: PlacedTicket[];
  calls: Call[];
  commits: Commit[];
  sends: Send[];
  listings: Listing[];
  jobs: Job[];
  mishaps: string[];
}

export interface LedgerTotals {
  payout?: Amount[];
  partialCashout?: { percentage: string; payout: Amount[] };
  partialCancellation?: { percentage: string };
}

export interface LedgerBet extends LedgerTotals {
  external: boolean;
  status: string;
  maxPayout: Amount[];
  due?: Amount[];
}

export interface LedgerTicket extends LedgerTotals {
  bets: LedgerBet[];
  booked?: Amount[];
}

/** The journal, and how both sides stand once all has come to rest. */
export interface Evidence extends Journal {
  endedAt: number;
  tallies: Tallies;
  ledger: Map<string, LedgerTicket>;
  mts: Map<string, TicketView>;
}

export interface Finding {
  /** The number of the promise that was broken, or a difference between ledger and MTS, or an unexpected error. */
  broken: 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | "agreement" | "pause" | "desk" | "error";
  detail: string;
}

/** Ids are scoped by kind. */
export function keyOf(content: Message): string {
  const id: string | undefined =
    content.cashout?.cashoutId ?? content.cashoutId ?? content.settlementId ?? content.cancellationId;
  return `${content.type} ${id}`;
}

export function detailsOf(content: Message): Details | undefined {
  return content.cashout?.details ?? content.details;
}
