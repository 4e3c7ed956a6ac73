import { ticketSubject } from "../../domain/records/subject.ts";
import type { TicketState } from "../../domain/records/ticket-state.ts";
import { Refusal } from "../../domain/refusal.ts";
import { awaitingAll } from "../../domain/results/awaited.ts";
import { holdsInputs } from "../../domain/results/pricing-inputs.ts";
import { type Registration, register } from "../../domain/tickets/registration.ts";
import { STALL_MS } from "../../domain/time.ts";
import { link } from "../../ledger/links.ts";
import { reconcileIfOwed } from "../books/reconcile-tickets.ts";
import { authorOf, type Caller } from "../core/caller.ts";
import type { Ports } from "../core/ports.ts";
import { changeRecord } from "../records/change-record.ts";
import type { ExecutionBatch } from "../workflows/execution-batch.ts";

export interface Registered {
  record: TicketState;
  isNew: boolean;
}

/**
 * Registration writes the links, then the ticket, and then reads the results and modifiers. A new result is stored first,
 * and its fan-out then reads the links. However the two interleave, at least one sees the other. A batch shares its
 * `executions`.
 */
export async function registerTicket(
  ports: Ports,
  registration: Registration,
  caller: Caller,
  executions?: ExecutionBatch,
): Promise<Registered | Refusal> {
  const { ledger, policy } = ports;
  const { ticketId, placement } = registration;
  const changed = await changeRecord(ports, {
    by: authorOf(caller),
    dryRun: caller.dryRun,
    read: async () => ({ record: await ledger.record(ticketSubject(ticketId)) }),
    decide({ record: ticket }, now) {
      const change = register(ticket, registration, { now, policy, force: caller.force === true });
      if (!change || change instanceof Refusal || caller.dryRun) return change;
      const reconcileAt = holdsInputs(placement.bets) ? now + STALL_MS : undefined;
      return { ...change, record: { ...awaitingAll({ record: change.record, placement }), reconcileAt } };
    },
    beforeCommit: () => link(ledger.store, registration),
  });
  if (changed instanceof Refusal) return changed;
  const { record: ticket, change } = changed;
  if (!change || caller.dryRun) return { record: ticket, isNew: false };
  return {
    record: await reconcileIfOwed(ports, ticket, { ticket: { record: ticket, placement }, executions }),
    isNew: !change.isRepeat,
  };
}
