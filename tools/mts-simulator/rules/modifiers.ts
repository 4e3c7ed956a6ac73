import type { Verdict } from "../codes.ts";
import { ASSUMED, PROCESSED } from "../codes.ts";
import type { ModifierSettlement } from "../messages/transactions.ts";
import type { Book, Promotion, Ticket } from "./book.ts";
import { closingTime } from "./standing.ts";

/** The message names no ticket, and the reply does not say whether any changed. */
export function settleModifier(book: Book, modifier: ModifierSettlement): Verdict {
  const promotion: Promotion = book.promotion(modifier.reference);
  if (promotion.tickets.size === 0 && book.settings.unknownReferences === "reject") return ASSUMED.switchedOff;
  promotion.settlements.push(modifier);
  for (const ticket of promotion.tickets) {
    const settledAt: number = Math.max(...ticket.bets.map((bet) => closingTime(book, ticket, bet)));
    if (book.now() - settledAt <= book.settings.modifierWindowMs) attach(ticket, modifier);
  }
  return PROCESSED;
}

export function joinPromotion(book: Book, ticket: Ticket, reference: string): void {
  const promotion: Promotion = book.promotion(reference);
  if (promotion.tickets.has(ticket)) return;
  promotion.tickets.add(ticket);
  for (const modifier of promotion.settlements) attach(ticket, modifier);
}

/** Kept even if it gains nothing now, since a later result can make it the better of the two. */
function attach(ticket: Ticket, modifier: ModifierSettlement): void {
  ticket.modifiers.set(modifier.reference, [...(ticket.modifiers.get(modifier.reference) ?? []), modifier]);
  ticket.applied.push({ operation: "payout-modifier-settlement", id: modifier.settlementId });
}
