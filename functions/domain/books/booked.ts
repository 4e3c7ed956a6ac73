import { asDecimals, difference, exact, exceeds, isSameMoney, type Money, totals, ZERO } from "../pricing/money.ts";
import type { Entry } from "../records/history.ts";
import type { LedgerRecord, RecordChange } from "../records/record.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { type ClosingMessage, type ConfirmedMessage, covers, isTotal } from "../records/transaction-summary.ts";
import { isSettledAsAWhole } from "../tickets/accepted-messages.ts";
import type { Change } from "../transactions/change.ts";

// `booked` is what the gateway has reported as owed to the bettor. Every history entry's `difference` is made here, so
// that a ticket's differences always add up to it.

/** Messages state running totals, so `total` may already contain the money of `part`, which must not count twice. */
function includes(ticket: TicketState, total: ClosingMessage, part: ConfirmedMessage): boolean {
  if (part.share === undefined) {
    const isAlike = total.type === "cashout" && part.type === "cashout";
    return part.sequence < total.sequence && total.betId === undefined && (isTotal(total) || isAlike);
  }
  const isWithin = covers(total, part) || (total.bets.length === ticket.bets.length && ticket.bets.length === 1);
  // A cancelled bet counts as nothing in what its ticket is due, so a settlement does not repeat its cash-out.
  const isOfACancelledBet = ticket.bets.some(
    ({ betId, status }) => betId && betId === part.betId && status === "cancelled",
  );
  const repeatsIt = total.type === "settlement" && total.includesPaid === true && !isOfACancelledBet;
  return isWithin && (total.type === "cashout" || repeatsIt);
}

function gainsOn(ticket: TicketState): Money[] {
  return ticket.bets.flatMap((bet) => bet.correction?.gain ?? []);
}

/** Returns the confirmed messages whose money no other includes, or undefined if they cannot be added up. */
export function bookedMessages(ticket: TicketState): ConfirmedMessage[] | undefined {
  const outermost = (messages: ConfirmedMessage[]): ConfirmedMessage[] =>
    messages.filter(
      (part) => !ticket.closings.some((total) => messages.includes(total) && includes(ticket, total, part)),
    );
  const all = [...ticket.closings, ...ticket.partials];
  const standing = outermost(all);

  const isUnclear = (total: ClosingMessage): boolean => {
    // MTS takes the last cash-out at a level as final, whatever the ones before it were.
    const isReplaced = (part: ConfirmedMessage): boolean => total.type === "cashout" && part.betId === total.betId;
    const parts = outermost(all.filter((part) => includes(ticket, total, part) && !isReplaced(part)));
    const tookAShare = (later: ClosingMessage): boolean =>
      later.sequence > total.sequence && (isTotal(total) || later.bets.some((index) => total.bets.includes(index)));
    const isPartlyRestated = total.payout.length > 0 && ticket.closings.some(tookAShare);
    const included = [
      ...parts.flatMap((part) => part.payout),
      ...(isTotal(total) && ticket.bets.length > 1 ? gainsOn(ticket) : []),
    ];
    return isPartlyRestated || exceeds(included, total.payout);
  };
  if (ticket.closings.some((total) => standing.includes(total) && isUnclear(total))) return undefined;
  return standing;
}

/** Adds the ticket's `bookedMessages` up, with its corrections. */
export function sumOf(ticket: TicketState, messages: ConfirmedMessage[]): Pick<TicketState, "booked" | "withheld"> {
  const lines = messages.flatMap((message) => message.payout);
  const gains = isSettledAsAWhole(ticket) ? [] : gainsOn(ticket);
  return { booked: totals([...lines, ...gains]), withheld: totals(lines.filter(({ type }) => type === "withheld")) };
}

/** Returns what the ticket should have booked, or undefined if its confirmed messages cannot be added up. */
export function owedOn(ticket: TicketState): Pick<TicketState, "booked" | "withheld"> | undefined {
  const messages = bookedMessages(ticket);
  return messages && sumOf(ticket, messages);
}

/** Brings the ticket's `booked` up to date, and writes the change into the history entry as its `difference`. */
export function book(before: TicketState, entry: Entry): RecordChange<TicketState> & { entries: [Entry] } {
  const record = { ...before, ...owedOn(before) };
  const stated = (entry.payout ?? []).map(({ currency }) => ({ currency, amount: "0" }));
  const moved = (after: Money[], earlier: Money[]): Money[] =>
    asDecimals(difference(after, earlier)).filter(({ amount }) => !exact(amount).equals(ZERO));
  const withheld = moved(record.withheld, before.withheld);
  const figures = {
    difference: totals([...stated, ...moved(record.booked, before.booked)]),
    withheld: withheld.length > 0 ? withheld : undefined,
  };
  return { record, entries: [{ ...entry, ...figures }] };
}

/** Books what a change has confirmed. A registration counts too: it shows which bets earlier messages were about. */
export function withBooking<R extends LedgerRecord>(change: Change<R>): Change<R> {
  const { record } = change;
  return record.type === "ticket" ? (withTicketBooked({ ...change, record }) as Change<R>) : change;
}

function withTicketBooked(change: Change): Change {
  const { record: ticket, entries, transactions } = change;
  const confirmation = entries.find((entry) => entry.type.startsWith("transaction-") && entry.movement);
  if (!confirmation && !change.placement) return change;
  const detail = "Its registration changes what the earlier messages add up to.";
  const booked = book(ticket, confirmation ?? { type: "bet-corrected", detail, movement: "corrected" });
  const [entry] = booked.entries;
  const hasMoved = !isSameMoney(booked.record.booked, ticket.booked) || entry.withheld !== undefined;
  if (!confirmation) return hasMoved ? { ...change, record: booked.record, entries: [...entries, entry] } : change;

  // A rejection with -207 (the bet is lost) moves money only where it overturns a correction.
  if (confirmation.type !== "transaction-accepted" && !hasMoved) return change;

  // A transaction that is confirmed after a newer total is already counted in that total, so it is no movement.
  const isLate = [...ticket.closings, ...ticket.partials].some(
    ({ sequence }) => sequence > (transactions?.[0]?.sequence ?? 0),
  );
  const isCounted = isLate && !hasMoved && exceeds(entry.payout ?? [], []);
  const recorded = isCounted ? { ...confirmation, movement: undefined } : entry;
  return {
    ...change,
    record: booked.record,
    entries: entries.map((other) => (other === confirmation ? recorded : other)),
  };
}
