import * as z from "zod";
import { Cancellation } from "../protocol/cancellation.ts";
import { CashoutRequest } from "../protocol/cashout.ts";
import { PayoutModifier } from "../protocol/modifier.ts";
import { PlacementReply, PlacementRequest } from "../protocol/placement.ts";
import { FeedResult, KeyedResult } from "../protocol/result.ts";
import { ExtSettlement } from "../protocol/settlement.ts";
import { MAX_BATCH_ITEMS, ReasonBody, ResolveBody } from "./bodies.ts";
import { Envelope } from "./messages.ts";
import {
  CashoutQuery,
  DeadlineQuery,
  ExposureQuery,
  NoQuery,
  PageQuery,
  RecoveryQuery,
  ReportQuery,
  ResultsQuery,
  WriteQuery,
} from "./queries.ts";
import {
  AttentionResource,
  DeadlineResource,
  ExposureResource,
  HistoryEntry,
  KeyResource,
  LegsResource,
  Problem,
  pageOf,
  QuoteResource,
  TicketResource,
  TransactionResource,
} from "./resources.ts";
import { PostedResultsResource, PreviewResource, ResultResource } from "./result-resources.ts";

const KB = 1024;

export interface Route {
  method: "GET" | "POST";
  path: string;
  summary: string;
  query: z.ZodObject;
  /** `describe` builds the schema for the OpenAPI document. Routes parse in steps, for sharper errors. */
  body?: { maxBytes: number; describe(): z.ZodType };
  /** It honours `Prefer: wait`. */
  waits?: boolean;
  answers: Record<number, [description: string, schema: z.ZodType]>;
}

const message = (content: z.ZodType): z.ZodType => z.union([content, Envelope.extend({ content })]);
const readMessage = (content: z.ZodType): z.ZodType => z.union([content, z.object({ content })]);
const ticketBody = (): z.ZodType =>
  z.object({ request: readMessage(PlacementRequest), reply: readMessage(PlacementReply) });

const transactionAnswers: Route["answers"] = {
  200: ["It has a final status. A rejection by MTS is a 200 too.", TransactionResource],
  202: ["It is pending. `Location` says where to follow it.", TransactionResource],
};

function submission(path: string, summary: string, content: z.ZodType) {
  const body = { maxBytes: 256 * KB, describe: () => message(content) };
  return { method: "POST", path, summary, query: WriteQuery, body, waits: true, answers: transactionAnswers } as const;
}

function recovery(action: string, summary: string, schema: z.ZodType) {
  const [path, body] = [`/v1/transactions/{id}/${action}`, { maxBytes: 16 * KB, describe: () => schema }];
  return {
    method: "POST",
    path,
    summary,
    query: RecoveryQuery,
    body,
    waits: true,
    answers: transactionAnswers,
  } as const;
}

/** Base64 makes this 5.6 MB, and Lambda takes 6. */
const BATCH_BYTES = 4096 * KB;

const listOf = (item: z.ZodType): z.ZodType => z.array(item).min(1).max(MAX_BATCH_ITEMS);

function batch(path: string, summary: string, item: () => z.ZodType, resource: z.ZodType) {
  const body = { maxBytes: BATCH_BYTES, describe: () => z.object({ items: listOf(item()) }) };
  const items = z.array(z.object({ status: z.int(), body: z.union([resource, Problem]) }));
  const answers: Route["answers"] = {
    200: ["What each item would have got on its own, in order.", z.object({ items })],
  };
  return { method: "POST", path, summary, query: WriteQuery, body, answers } as const;
}

/** Every route behind a key. The stack, the handler and the OpenAPI document are all made from this table. */
export const ROUTES = {
  registerTicket: {
    method: "POST",
    path: "/v1/tickets",
    summary: "Register a placement with MTS's reply",
    query: WriteQuery,
    body: { maxBytes: 1024 * KB, describe: ticketBody },
    answers: { 200: ["It was registered before.", TicketResource], 201: ["Registered.", TicketResource] },
  },
  getTicket: {
    method: "GET",
    path: "/v1/tickets/{ticketId}",
    summary: "Read a ticket",
    query: NoQuery,
    answers: { 200: ["The ticket.", TicketResource] },
  },
  getHistory: {
    method: "GET",
    path: "/v1/tickets/{ticketId}/history",
    summary: "Read a ticket's history, oldest first",
    query: PageQuery,
    answers: { 200: ["A page of entries.", pageOf(HistoryEntry)] },
  },
  getLegs: {
    method: "GET",
    path: "/v1/tickets/{ticketId}/legs",
    summary: "Read a ticket's stakes and legs, with their result keys and results",
    query: NoQuery,
    answers: { 200: ["Its bets, in order.", LegsResource] },
  },
  listDeadlines: {
    method: "GET",
    path: "/v1/deadlines",
    summary: "List open external bets, soonest deadline first",
    query: DeadlineQuery,
    answers: { 200: ["A page of bets.", pageOf(DeadlineResource)] },
  },
  settle: submission("/v1/settlements", "Settle a ticket or a bet", ExtSettlement),
  cashOut: {
    ...submission("/v1/cashouts", "Report, place or quote a cash-out", CashoutRequest),
    query: CashoutQuery,
    answers: {
      ...transactionAnswers,
      200: ["A final transaction, or a build's quote.", z.union([TransactionResource, QuoteResource])],
    },
  },
  cancel: submission("/v1/cancellations", "Cancel a ticket or a bet, or a part of one", Cancellation),
  modifyPayout: submission("/v1/payout-modifier-settlements", "Settle a payout modifier", PayoutModifier),
  registerTickets: batch("/v1/batches/tickets", "Register up to 500 placements", ticketBody, TicketResource),
  settleMany: batch(
    "/v1/batches/settlements",
    "Submit up to 500 settlements",
    () => message(ExtSettlement),
    TransactionResource,
  ),
  postResults: {
    method: "POST",
    path: "/v1/results",
    summary: "Post results, and settle every bet that they decide",
    query: ResultsQuery,
    body: { maxBytes: 1024 * KB, describe: () => z.object({ results: listOf(z.union([KeyedResult, FeedResult])) }) },
    waits: true,
    answers: {
      200: ["A dry run.", PreviewResource],
      202: ["Stored. The bets are settled in the background.", PostedResultsResource],
    },
  },
  getResult: {
    method: "GET",
    path: "/v1/results/{resultKey}",
    summary: "Read a result and the progress of its settlement",
    query: NoQuery,
    waits: true,
    answers: { 200: ["The result.", ResultResource] },
  },
  getTransaction: {
    method: "GET",
    path: "/v1/transactions/{id}",
    summary: "Read a transaction",
    query: NoQuery,
    waits: true,
    answers: transactionAnswers,
  },
  retry: recovery("retry", "Send a transaction again, with the same id and content", ReasonBody),
  resolve: recovery("resolve", "Record what Sportradar says became of a transaction", ResolveBody),
  withdraw: recovery("withdraw", "Stop a pending transaction", ReasonBody),
  listAttention: {
    method: "GET",
    path: "/v1/attention",
    summary: "List all that needs a person, longest waiting first",
    query: PageQuery,
    answers: { 200: ["A page of items.", pageOf(AttentionResource)] },
  },
  dismissAttention: {
    method: "POST",
    path: "/v1/attention/{id}/dismiss",
    summary: "Take an item off the attention list",
    query: NoQuery,
    body: { maxBytes: 16 * KB, describe: () => ReasonBody },
    answers: { 200: ["Dismissed.", z.object({ id: z.string(), dismissed: z.literal(true) })] },
  },
  getExposure: {
    method: "GET",
    path: "/v1/exposure",
    summary: "Total the open external bets and their maximum payout by days left",
    query: ExposureQuery,
    answers: { 200: ["The totals of up to 20,000 bets. Add the pages up.", pageOf(ExposureResource)] },
  },
  getDailyReport: {
    method: "GET",
    path: "/v1/reports/daily",
    summary: "Read what was settled, cashed out, cancelled, corrected and lost by default on one day",
    query: ReportQuery,
    answers: { 200: ["CSV. While there is a `Next-Cursor` header, ask again and join the pages.", z.string()] },
  },
  getKey: {
    method: "GET",
    path: "/v1/key",
    summary: "Read the name and role of the calling key",
    query: NoQuery,
    answers: { 200: ["The key.", KeyResource] },
  },
} as const satisfies Record<string, Route>;

export type RouteName = keyof typeof ROUTES;
