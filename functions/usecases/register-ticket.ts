import { type Folio, ticketSubject } from "../domain/folio.ts";
import { Refusal } from "../domain/refusal.ts";
import { type Registration, register } from "../domain/registration.ts";
import { topicsOf } from "../domain/review.ts";
import { STALL_MS } from "../domain/time.ts";
import { stored } from "../ledger/ledger.ts";
import { link } from "../ledger/links.ts";
import { authorOf, type Caller } from "./caller.ts";
import { CONFLICT, untilCommitted } from "./commit.ts";
import { Convoy } from "./convoy.ts";
import type { Ports } from "./ports.ts";
import { reviewInConvoy } from "./review-tickets.ts";

export interface Registered {
  folio: Folio;
  isNew: boolean;
}

export function registerTicket(
  ports: Ports,
  registration: Registration,
  caller: Caller,
): Promise<Registered | Refusal> {
  return Convoy.carry(ports, (convoy) => registerInConvoy(ports, registration, caller, convoy));
}

/**
 * Links, then the ticket, then a look at its topics. A fan-out does the reverse (the topic, then links, then
 * tickets), so however the two interleave, at least one of them sees the other.
 */
export async function registerInConvoy(
  ports: Ports,
  registration: Registration,
  caller: Caller,
  convoy: Convoy,
): Promise<Registered | Refusal> {
  const { ticketId, placement } = registration;
  const result = await store(ports, registration, caller);
  if (result instanceof Refusal || !result.isNew || result.folio.reviewAt === undefined) return result;
  try {
    const [reviewed] = await reviewInConvoy(ports, [{ folio: result.folio, placement }], convoy);
    return { folio: reviewed?.folio ?? result.folio, isNew: true };
  } catch (error) {
    ports.telemetry.error("The ticket is registered; the sweep will review it", error, { ticketId });
    return result;
  }
}

function store(ports: Ports, registration: Registration, caller: Caller): Promise<Registered | Refusal> {
  const { ledger, clock, policy } = ports;
  const topics = topicsOf(registration.placement);
  return untilCommitted<Registered | Refusal>(ports, async () => {
    const before = await ledger.folio(ticketSubject(registration.ticketId));
    const now = clock.now();
    const change = register(before, registration, { now, policy, force: caller.force === true });
    if (change instanceof Refusal) return change;
    if (!change) return { folio: before, isNew: false };
    if (caller.dryRun) return { folio: change.folio, isNew: false };

    await link(ledger.store, registration.ticketId, topics);
    const folio = { ...change.folio, reviewAt: topics.length > 0 ? now + STALL_MS : undefined };
    const committed = await ledger.commit(before, { ...change, folio }, authorOf(caller, now));
    return committed ? { folio: stored(folio), isNew: true } : CONFLICT;
  });
}
