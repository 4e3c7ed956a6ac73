import type { FanOut } from "./fan-out.ts";
import type { Folio } from "./folio.ts";
import type { Entry } from "./history.ts";
import type { Placement } from "./registration.ts";
import type { Transaction } from "./transaction.ts";

/** What a rule decided. The ledger writes all of it or none of it. */
export interface Change {
  folio: Folio;
  entries: Entry[];
  transactions?: Transaction[];
  placement?: Placement;
  fanOut?: FanOut;
}

/** A change that is about one transaction. */
export interface TransactionChange extends Change {
  transactions: [Transaction];
}
