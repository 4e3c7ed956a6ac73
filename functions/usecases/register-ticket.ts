import { type Folio, ticketSubject } from "../domain/folio.ts";
import { Refusal } from "../domain/refusal.ts";
import { type Registration, register } from "../domain/registration.ts";
import { stored } from "../ledger/ledger.ts";
import { authorOf, type Caller } from "./caller.ts";
import { CONFLICT, untilCommitted } from "./commit.ts";
import type { Ports } from "./ports.ts";

export interface Registered {
  folio: Folio;
  isNew: boolean;
}

export function registerTicket(
  ports: Ports,
  registration: Registration,
  caller: Caller,
): Promise<Registered | Refusal> {
  const { ledger, clock, policy } = ports;
  return untilCommitted<Registered | Refusal>(ports, async () => {
    const folio = await ledger.folio(ticketSubject(registration.ticketId));
    const now = clock.now();
    const change = register(folio, registration, { now, policy, force: caller.force === true });
    if (change instanceof Refusal) return change;
    if (!change) return { folio, isNew: false };
    if (caller.dryRun) return { folio: change.folio, isNew: false };
    const committed = await ledger.commit(folio, change, authorOf(caller, now));
    return committed ? { folio: stored(change.folio), isNew: true } : CONFLICT;
  });
}
