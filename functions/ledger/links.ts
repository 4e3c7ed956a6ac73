import * as z from "zod";
import { fingerprint } from "../domain/fingerprint.ts";
import type { Placement } from "../domain/pricing/placement.ts";
import type { Subject } from "../domain/records/subject.ts";
import { outcomesHeldBy, subjectsHeldBy } from "../domain/results/pricing-inputs.ts";
import { holdingRow } from "./feed-log.ts";
import { open, rowOf } from "./format.ts";
import { after, LAST, SHARDS, shardFor, shardsOf } from "./layout.ts";
import type { Row, Store } from "./store.ts";

// A link says that a ticket holds a result key or a reference. Links are rows of the table, not of an index, because a
// fan-out must see every link that was written before it began.

export const Link = z.object({ ticketId: z.string() });

const linksOf = (subject: Subject): string => `LINKS#${fingerprint(subject)}`;

export interface Linked {
  ticketId: string;
  placement: Placement;
}

function linkRows({ ticketId, placement: { bets } }: Linked): Row[] {
  const sk = fingerprint(ticketId);
  return subjectsHeldBy(bets).map((subject) => rowOf({ pk: shardFor(linksOf(subject), sk), sk }, { ticketId }));
}

async function missingAmong(store: Store, rows: Row[]): Promise<Row[]> {
  const stored = rows.length > 0 ? await store.get(rows) : [];
  return rows.filter((_, index) => !stored[index]);
}

/** Many tickets share a feed outcome's holding row, so it is read first: a hot item takes more reads than writes. */
function missingHoldings(store: Store, tickets: Linked[]): Promise<Row[]> {
  return missingAmong(store, outcomesHeldBy(tickets.flatMap(({ placement }) => placement.bets)).map(holdingRow));
}

/** Links are written before the ticket, as they may not fit in one commit. A link without a ticket does no harm. */
export async function link(store: Store, ticket: Linked): Promise<void> {
  await store.putAll([...linkRows(ticket), ...(await missingHoldings(store, [ticket]))]);
}

/** Writes only the missing links, which is cheaper for tickets that have most of theirs already. */
export async function relink(store: Store, tickets: Linked[]): Promise<void> {
  const missing = await Promise.all([missingAmong(store, tickets.flatMap(linkRows)), missingHoldings(store, tickets)]);
  await store.putAll(missing.flat());
}

export interface LinkPosition {
  shard: number;
  after?: string;
}

/** A page runs on into the next shards until it is full, so that a few tickets take one page. */
export async function linkedTickets(
  store: Store,
  subject: Subject,
  start: LinkPosition,
  limit: number,
): Promise<{ ticketIds: string[]; next?: LinkPosition }> {
  const ticketIds: string[] = [];
  for (let { shard } = start; shard < SHARDS; shard++) {
    const from = shard === start.shard && start.after ? after(start.after) : "0";
    const partition = shardsOf(linksOf(subject))[shard] as string;
    const rows = await store.range({ partition, from, to: LAST, limit: limit - ticketIds.length });
    ticketIds.push(...rows.map((row) => open(Link, row).ticketId));
    if (ticketIds.length === limit) return { ticketIds, next: { shard, after: rows.at(-1)?.sk } };
  }
  return { ticketIds };
}
