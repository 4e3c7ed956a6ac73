import { Folio, type Subject } from "../domain/folio.ts";
import { open } from "./format.ts";
import {
  ATTENTION,
  after,
  DEADLINES,
  HISTORY,
  LAST,
  type Owner,
  ownerOf,
  partitionOf,
  shardsOf,
  sortable,
} from "./layout.ts";
import type { Row, Store } from "./store.ts";
import { HistoryRecord, OpenBet } from "./writes.ts";

export interface PageRequest {
  limit: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface Page<T> {
  items: T[];
  next?: string;
}

/** `rows` are in order, and one more than the limit shows that there is a next page. */
function pageOf<T>(rows: Row[], limit: number, sortOf: (row: Row) => string, read: (row: Row) => T): Page<T> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit).map(read), next: last && sortOf(last) };
}

async function acrossShards<T>(
  store: Store,
  name: string,
  request: PageRequest,
  read: (row: Row) => T,
  to: string = LAST,
): Promise<Page<T>> {
  const from = request.after ? after(request.after) : "0";
  const limit = request.limit + 1;
  const shards = await Promise.all(shardsOf(name).map((partition) => store.listed({ partition, from, to, limit })));
  const sortOf = (row: Row): string => row.list?.sort ?? "";
  const rows = shards.flat().sort((a, b) => (sortOf(a) < sortOf(b) ? -1 : 1));
  return pageOf(rows, request.limit, sortOf, read);
}

/** Open external bets, soonest deadline first. */
export function openBets(store: Store, request: PageRequest, before?: number): Promise<Page<OpenBet>> {
  const to = before === undefined ? LAST : sortable(before);
  return acrossShards(store, DEADLINES, request, (row) => open(OpenBet, row), to);
}

/** Folios that need a person, longest waiting first. */
export function foliosNeedingAttention(store: Store, request: PageRequest): Promise<Page<Folio>> {
  return acrossShards(store, ATTENTION, request, (row) => open(Folio, row));
}

export async function historyOf(store: Store, subject: Subject, request: PageRequest): Promise<Page<HistoryRecord>> {
  const rows = await store.range({
    partition: partitionOf(subject),
    from: HISTORY + (request.after ? after(request.after) : ""),
    to: HISTORY + LAST,
    limit: request.limit + 1,
  });
  const sortOf = (row: Row): string => row.sk.slice(HISTORY.length);
  return pageOf(rows, request.limit, sortOf, (row) => open(HistoryRecord, row));
}

/** Everything in one shard of the due index that is due by `now`, a page at a time. */
export async function* dueIn(store: Store, partition: string, now: number, limit: number): AsyncGenerator<Owner[]> {
  for (let from = "0"; ; ) {
    const entries = await store.due({ partition, from, to: sortable(now) + LAST, limit });
    const last = entries.at(-1);
    if (last) yield entries.map(ownerOf);
    if (!last || entries.length < limit) return;
    from = after(last.sort);
  }
}
