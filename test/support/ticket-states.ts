import { blankRecord } from "../../functions/domain/records/record.ts";
import { applyAccepted } from "../../functions/domain/tickets/accepted-messages.ts";
import { cash, eur } from "./messages.ts";

export const UNREGISTERED = blankRecord({ type: "ticket", id: "T" });

/** A registered ticket. Its bets are b0, b1…, and are open, external and undecided, except as each one says. */
export function ticketWith(...bets) {
  const usual = { external: true, status: "open", maxPayout: eur("30"), due: { type: "undecided" } };
  return {
    ...UNREGISTERED,
    registration: { at: 0, signature: "c2ln", fingerprint: "", placement: "accepted" },
    bets: bets.map((one, index) => ({ betId: `b${index}`, ...usual, ...one })),
  };
}

/** The summary of the ticket's transaction number `sequence`, which was submitted at that time. */
export function summary(sequence, type, amount, { share, ...more } = {}) {
  const effect = { type, share, payout: amount === undefined ? [] : [cash(amount)] };
  return { id: `t${sequence}`, sequence, at: sequence, kind: type, effect, ...more };
}

/** The ticket once MTS has confirmed these, in this order, at the times 100, 101… */
export const confirming = (ticket, ...summaries) =>
  summaries.reduce((next, one, index) => applyAccepted(next, one, 100 + index), ticket);
