import pLimit from "p-limit";
import type { Folio } from "../domain/folio.ts";
import type { Placement } from "../domain/registration.ts";
import { review, topicsOf } from "../domain/review.ts";
import type { Knowledge } from "../domain/valuation.ts";
import { type Ledger, stored, type Ticket } from "../ledger/ledger.ts";
import { CONFLICT, untilCommitted } from "./commit.ts";
import type { Ports } from "./ports.ts";

const COMMITS_AT_ONCE = 25;

export interface Reviewed {
  folio: Folio;
  placement: Placement;
}

/** Read after the tickets: whatever changes later is followed by a review that sees this one's commit. */
export async function knowledgeFor(ledger: Ledger, tickets: Ticket[]): Promise<Knowledge> {
  const topics = tickets.flatMap(({ placement }) => topicsOf(placement));
  const folios = await ledger.folios([...new Map(topics.map((topic) => [topic.id, topic])).values()]);
  return { results: new Map(), modifiers: folios.flatMap((folio) => folio.modifiers ?? []) };
}

/** Brings tickets up to date with their topics. Tickets that are not registered are left out. */
export async function reviewTickets(ports: Ports, tickets: Ticket[], execution: string): Promise<Reviewed[]> {
  const { ledger, clock, policy } = ports;
  const shared = await knowledgeFor(ledger, tickets);
  const limit = pLimit(COMMITS_AT_ONCE);
  const reviewOne = (first: Ticket): Promise<Reviewed> =>
    untilCommitted<Reviewed>(ports, async (isRetry) => {
      const [ticket = first] = isRetry ? await ledger.tickets([first.folio.subject]) : [];
      const known = isRetry ? await knowledgeFor(ledger, [ticket]) : shared;
      const now = clock.now();
      const change = review(ticket.folio, ticket.placement, known, { now, execution, policy });
      if (!change) return ticket;
      if (!(await ledger.commit(ticket.folio, change, { actor: "review", at: now }))) return CONFLICT;
      return { ...ticket, folio: stored(change.folio) };
    });
  return Promise.all(tickets.map((ticket) => limit(() => reviewOne(ticket))));
}
