import { everyItem, type GatewayClient } from "../../client/client.ts";
import type { AttentionResource, HistoryEntry, LegsResource, TicketResource } from "../../functions/http/resources.ts";
import { settleButton } from "../actions/settle.ts";
import type { Desk } from "../desk.ts";
import { hasCode } from "../failure.ts";
import { sumsText, timeText } from "../figures.ts";
import { badge, type Child, controls, el, facts, panel, warning } from "../parts/element.ts";
import { empty, loaded } from "../parts/loader.ts";
import { betPanel, partialFacts, settlementVerb } from "./bet.ts";
import { timeline } from "./timeline.ts";
import { transactionList } from "./transactions.ts";

const PLACEMENTS: Record<TicketResource["placement"], string> = {
  accepted: "Accepted by MTS",
  rejected: "Rejected by MTS",
  "under-review": "Under review at MTS",
};

function ifFound<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error: unknown) => {
    if (hasCode(error, "ticket-not-found")) return undefined;
    throw error;
  });
}

/** All of it: the API gives the oldest first, and the desk wants the newest. */
async function historyOf(client: GatewayClient, ticketId: string): Promise<HistoryEntry[]> {
  const entries: HistoryEntry[] = [];
  for await (const entry of everyItem((page) => client.history(ticketId, { ...page, limit: 500 }))) entries.push(entry);
  return entries.reverse();
}

/** The list has no filter, so it is read as far as the ticket's items, which stand together. */
async function attentionOf(client: GatewayClient, ticketId: string): Promise<AttentionResource[]> {
  const items: AttentionResource[] = [];
  for await (const item of everyItem((page) => client.attention(page))) {
    if (item.ticketId === ticketId) items.push(item);
    else if (items.length > 0) break;
  }
  return items;
}

function registered(desk: Desk, ticket: TicketResource, legs: LegsResource, history: HistoryEntry[]): Child {
  const { ticketId, bets } = ticket;
  const hadSuggestion = history.some(({ type, payout }) => type === "needs-attention" && payout);
  const attention = hadSuggestion ? () => attentionOf(desk.client, ticketId) : undefined;
  const isPlaced = ticket.placement !== "rejected";
  const settle = (betId: string | undefined, verb: ReturnType<typeof settlementVerb>): Child =>
    isPlaced && verb && settleButton(desk, { ticketId, betId, attention }, verb);
  return [
    panel(
      ["Summary ", badge([ticket.status === "open" ? "Open" : "Closed", "plain"])],
      facts([
        ["Placement", PLACEMENTS[ticket.placement]],
        ["Registered", timeText(ticket.registeredAt)],
        ["Ticket payout", ticket.payout && el("strong", {}, sumsText(ticket.payout))],
        ...partialFacts(ticket),
      ]),
      controls(settle(undefined, settlementVerb(bets.filter((bet) => bet.betId === undefined)))),
    ),
    bets.map((bet, index) =>
      betPanel(desk, bet, index, legs.bets[index], bet.betId !== undefined && settle(bet.betId, settlementVerb([bet]))),
    ),
  ];
}

export function ticketView(desk: Desk, ticketId: string): HTMLElement {
  const { client } = desk;
  return loaded(async () => {
    const [ticket, legs, history] = await Promise.all([
      ifFound(client.ticket(ticketId)),
      ifFound(client.legs(ticketId)),
      ifFound(historyOf(client, ticketId)),
    ]);
    if (!history) return panel("Not found", empty("No ticket has this id. It must match exactly, capitals included."));
    return el(
      "div",
      { class: "columns wide-first" },
      el(
        "div",
        { class: "stack" },
        ticket && legs
          ? registered(desk, ticket, legs, history)
          : warning("This ticket is not registered, so its bets are not known and no deadline is watched."),
        panel("Transactions", transactionList(desk, history)),
      ),
      panel("Timeline", timeline(history)),
    );
  });
}
