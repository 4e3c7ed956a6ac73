import type Fraction from "fraction.js";
import type { Bet, Book, CashedOut, Ticket } from "./rules/book.ts";
import type { Amount, Money } from "./rules/money.ts";
import { formatAmount, formatMoney } from "./rules/money.ts";
import { payoutOf } from "./rules/payout.ts";
import type { BetStatus } from "./rules/standing.ts";
import { ceilingOf, knowledgeOf, statusOf } from "./rules/standing.ts";

export interface Totals {
  /** Empty until the bet or ticket is closed, and for a cancellation, which carries no amount. */
  payout: Amount[];
  maxPayout: Amount[];
  cashout: { percentage: string; payout: Amount[] } | null;
  cancellation: { percentage: string } | null;
}

export interface BetView extends Totals {
  betId: string | null;
  status: BetStatus;
  /** Unix milliseconds. */
  deadline: number | null;
}

/** The ticket's own totals hold ticket-level messages only. A ticket's sole bet shows those amounts too. */
export interface TicketView extends Totals {
  ticketId: string;
  placement: "accepted" | "rejected" | "unseen";
  signature: string | null;
  bets: BetView[];
  /** Ids of the transactions that were applied, in order; one that was processed twice appears twice. */
  applied: (string | null)[];
  /** The same list with each operation, since ids are scoped by it. */
  transactions: Ticket["applied"];
  acks: Ticket["acks"];
}

export function viewTicket(book: Book, ticket: Ticket): TicketView {
  const { placement } = ticket;
  return {
    ticketId: ticket.ticketId,
    placement: placement ? (placement.accepted ? "accepted" : "rejected") : "unseen",
    signature: placement?.signature ?? null,
    ...totals(
      ticket.payout ?? fullCashout(ticket.cashout),
      ceilingOf(ticket, ticket.bets),
      ticket.cashout,
      ticket.cancelledShare,
    ),
    bets: ticket.bets.map((bet) => viewBet(book, ticket, bet)),
    applied: ticket.applied.map((transaction) => transaction.id),
    transactions: structuredClone(ticket.applied),
    acks: structuredClone(ticket.acks),
  };
}

function viewBet(book: Book, ticket: Ticket, bet: Bet): BetView {
  const status: BetStatus = statusOf(book, ticket, bet);
  const sole: boolean = ticket.bets.length === 1;
  const cashout: CashedOut | undefined =
    bet.cashout ?? (ticket.cashout && (sole ? ticket.cashout : { ...ticket.cashout, payout: new Map() }));
  const ceiling: Money = ceilingOf(ticket, [bet]);

  let payout: Money | undefined;
  if (status === "cashed-out") payout = cashout?.payout;
  else if (status === "lost-by-default")
    payout = new Map([...ceiling].map(([currency, max]) => [currency, max.mul(0)]));
  else if (bet.closed?.as === "settled") payout = bet.payout ?? (sole ? ticket.payout : undefined);
  else if (!bet.closed && status !== "open" && bet.placed) payout = payoutOf(bet.placed, knowledgeOf(book, ticket));

  return {
    betId: bet.betId ?? null,
    status,
    deadline: bet.deadline ?? null,
    ...totals(payout, ceiling, cashout, bet.cancelledShare),
  };
}

function fullCashout(cashout: CashedOut | undefined): Money | undefined {
  return cashout?.share.equals(1) ? cashout.payout : undefined;
}

function totals(payout: Money | undefined, ceiling: Money, cashout?: CashedOut, cancelledShare?: Fraction): Totals {
  return {
    payout: payout ? formatMoney(payout) : [],
    maxPayout: formatMoney(ceiling),
    cashout: cashout ? { percentage: formatAmount(cashout.share), payout: formatMoney(cashout.payout) } : null,
    cancellation: cancelledShare ? { percentage: formatAmount(cancelledShare) } : null,
  };
}
