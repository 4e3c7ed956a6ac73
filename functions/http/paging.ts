import type { Page, PageRequest } from "../ledger/listings.ts";
import { type Answer, ok } from "./answer.ts";
import { DEFAULT_PAGE_SIZE, type PageQuery } from "./queries.ts";

export function pageRequest({ limit = DEFAULT_PAGE_SIZE, cursor }: PageQuery): PageRequest {
  return { limit, after: cursor };
}

export function pageAnswer<T, View>(page: Page<T>, view: (item: T) => View | View[]): Answer {
  return ok({ items: page.items.flatMap(view), nextCursor: page.next });
}
