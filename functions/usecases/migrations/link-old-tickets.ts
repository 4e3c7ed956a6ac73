import { Placement } from "../../domain/pricing/placement.ts";
import { ticketSubject } from "../../domain/records/subject.ts";
import { inputsOn, keysOf, outcomesHeldBy, type PricingInputs } from "../../domain/results/pricing-inputs.ts";
import { open } from "../../ledger/format.ts";
import { idIn, PLACEMENT } from "../../ledger/layout.ts";
import { unlessUnreadable } from "../../ledger/ledger.ts";
import { type Linked, relink } from "../../ledger/links.ts";
import type { Row } from "../../ledger/store.ts";
import { flatten } from "../../protocol/selection.ts";
import { inputsFor } from "../books/read-inputs.ts";
import { reconcileOrList } from "../books/reconcile-tickets.ts";
import type { Ports } from "../core/ports.ts";
import { ExecutionBatch } from "../workflows/execution-batch.ts";
import { inPasses } from "./passes.ts";

// Format 1 linked a Sportradar leg by its key alone, which a message of the feed cannot afford to look up. The sweep
// goes through the table, a little at a time, and links those tickets as a registration now would.

export function linkOldTickets(ports: Ports, until: number): Promise<void> {
  return inPasses(ports, "LINKS", until, async (after) => {
    const { rows, next } = await ports.ledger.store.scan({ sk: PLACEMENT, format: 1, after });
    await linkPage(ports, rows);
    return next;
  });
}

function withSportradarLegs(row: Row): Linked | [] {
  try {
    const placement = open(Placement, row);
    return outcomesHeldBy(placement.bets).length > 0 ? { ticketId: idIn(row), placement } : [];
  } catch (error) {
    // An unreadable ticket is skipped here. Its next reconciliation puts it on the attention list.
    return unlessUnreadable(error) ?? [];
  }
}

/** True if the ticket has a feed report or a result that its missing links may have kept from reaching it. */
function mayHaveMissed({ placement }: Linked, inputs: PricingInputs): boolean {
  const legs = flatten(placement.bets.flatMap((bet) => bet.selections));
  const respelt = legs.flatMap((leg) => (leg.resultKey === undefined ? keysOf(leg).slice(0, -1) : []));
  return placement.bets
    .flatMap((placed) => inputsOn(placed, inputs))
    .some(({ feed, result }) => feed || (result && respelt.includes(result.resultKey)));
}

/** Writes the links first and then looks for results that came earlier, in the same order as a registration. */
async function linkPage(ports: Ports, rows: Row[]): Promise<void> {
  const { ledger } = ports;
  const tickets = rows.flatMap(withSportradarLegs);
  if (tickets.length === 0) return;
  await relink(ledger.store, tickets);
  const inputs = await inputsFor(ledger, tickets);
  const behind = tickets.filter((ticket) => mayHaveMissed(ticket, inputs));
  const records = await ledger.readableRecords(behind.map(({ ticketId }) => ticketSubject(ticketId)));
  await ExecutionBatch.run(ports, async (executions) => {
    for (const record of records) if (record) await reconcileOrList(ports, record, executions);
  });
}
