import type { PlacedBet, PlacementReply, PlacementRequest } from "../../protocol/placement.ts";
import { flatten } from "../../protocol/selection.ts";
import { fingerprint } from "../fingerprint.ts";
import type { Policy } from "../policy.ts";
import { withAcceptedOdds } from "../pricing/accepted-odds.ts";
import { cappedReturn, sharedCap } from "../pricing/ceiling.ts";
import { cashStaked, maxPayout } from "../pricing/lines.ts";
import type { Placement } from "../pricing/placement.ts";
import { awaitsAMessage, type Bet, closeBet } from "../records/bet.ts";
import { UNDECIDED_DUE } from "../records/due.ts";
import type { Entry } from "../records/history.ts";
import type { RecordChange } from "../records/record.ts";
import { type TicketState, withBets } from "../records/ticket-state.ts";
import type { ClosingMessage } from "../records/transaction-summary.ts";
import { Refusal } from "../refusal.ts";
import { SETTLEMENT_PERIOD_MS } from "../time.ts";
import { applyClosing } from "./accepted-messages.ts";
import { firstWarningAt } from "./deadlines.ts";
import { withoutOvertakenFailures } from "./failures.ts";
import { noteOtherTime, otherTimes, redate } from "./placement-time.ts";
import { withEarlyPartial, withTicketCashout } from "./unclear-cashouts.ts";

/** Leaves room under DynamoDB's 400 KB an item. MTS takes no message over 128 KB. */
export const MAX_PLACEMENT_BYTES = 256 * 1024;

export interface Registration {
  ticketId: string;
  placement: Placement;
  reply: PlacementReply;
  /** The positions of the bets that the operator's own validation rejected in a `ticket-inform`. */
  rejectedBets: number[];
  /** The placement time as the caller gives it, and as the envelope does. Neither is compared to detect a repeat. */
  placedAt?: number;
  sentAt?: number;
}

/** Joins a placement to MTS's reply. Neither is enough alone: the reply has no stakes, the request no final odds. */
export function readRegistration(
  request: PlacementRequest,
  reply: PlacementReply,
  pointers = { request: "/request", reply: "/reply" },
): Registration | Refusal {
  const ticket = request.type === "ticket" ? request : request.ticket;
  const invalid = (pointer: string, detail: string): Refusal => Refusal.ofFields([{ pointer, detail }]);

  if (reply.ticketId !== undefined && reply.ticketId !== ticket.ticketId) {
    return invalid(`${pointers.reply}/ticketId`, "names another ticket: send the reply that belongs to this placement");
  }
  const betIds = ticket.bets.flatMap((bet) => bet.betId ?? []);
  if (reply.status === "accepted" && betIds.length > 0 && new Set(betIds).size !== ticket.bets.length) {
    const pointer = `${pointers.request}${request === ticket ? "" : "/ticket"}/bets`;
    return invalid(pointer, "must all have a betId of their own, or none at all");
  }

  const bets: PlacedBet[] = [];
  for (const [index, bet] of ticket.bets.entries()) {
    const details = entryFor(bet, index, reply.betDetails);
    const accepted = withAcceptedOdds(bet, details?.selectionDetails ?? []);
    if (typeof accepted === "number") {
      const position = details && reply.betDetails?.indexOf(details);
      const pointer = `${pointers.reply}/betDetails/${position}/selectionDetails/${accepted}`;
      return invalid(pointer, "has autoAcceptedOdds for a selection that is not in the bet");
    }
    bets.push(accepted);
  }

  const placement = { bets, payoutCap: ticket.context?.payoutCap };
  if (Buffer.byteLength(JSON.stringify(placement)) > MAX_PLACEMENT_BYTES) {
    return new Refusal("body-too-large", `The ticket's bets exceed ${MAX_PLACEMENT_BYTES} bytes, twice MTS's limit.`);
  }
  const validations = request.type === "ticket-inform" ? request.betValidations : undefined;
  const rejectedBets = bets.flatMap((bet, index) => (entryFor(bet, index, validations)?.rejected ? [index] : []));
  return { ticketId: ticket.ticketId, placement, reply, rejectedBets };
}

/** Finds a bet's entry in one of MTS's per-bet lists: by id where both have ids, and by position otherwise. */
function entryFor<T extends { betId?: string }>(bet: PlacedBet, index: number, list: T[] = []): T | undefined {
  const byId = bet.betId !== undefined && list.some((entry) => entry.betId !== undefined);
  return byId ? list.find((entry) => entry.betId === bet.betId) : list[index];
}

/** Registers the ticket's placement. Returns undefined if the same registration, with that time, is stored already. */
export function register(
  ticket: TicketState,
  { placement, reply, rejectedBets, placedAt, sentAt }: Registration,
  options: { now: number; force: boolean; policy: Policy },
): (RecordChange<TicketState> & { isRepeat?: true }) | Refusal | undefined {
  const { now, policy } = options;
  const status = reply.pendingManualBetReview ? "under-review" : reply.status;
  const earlier = ticket.registration;
  const isReviewed = earlier?.placement === "under-review";
  const registration = {
    at: now,
    // The envelope that ends a manual review is later than the placement, so its time is not used.
    placedAt: options.force
      ? (placedAt ?? earlier?.placedAt ?? sentAt)
      : isReviewed
        ? (earlier.placedAt ?? placedAt)
        : (placedAt ?? sentAt),
    otherPlacedAt:
      earlier && isReviewed && !options.force
        ? otherTimes({ ...earlier, placedAt: earlier.placedAt ?? placedAt }, placedAt)
        : undefined,
    signature: reply.signature,
    fingerprint: fingerprint([placement, rejectedBets]),
    placement: status,
  } as const;
  if (earlier) {
    const sameBets = earlier.fingerprint === registration.fingerprint;
    if (sameBets && earlier.signature === reply.signature && earlier.placement === status)
      return (options.force ? redate : noteOtherTime)(ticket, earlier, placedAt);
    if (sameBets && isReviewed) return endReview(ticket, { ...registration, at: earlier.at }, now);
    const untouched = ticket.sequence === 0;
    const betIds = (bets: { betId?: string }[]): string => JSON.stringify(bets.map(({ betId }) => betId));
    // A review can change odds or stakes. What was sent meanwhile is applied afresh, as for any late registration.
    const endsReview = isReviewed && (untouched || betIds(placement.bets) === betIds(ticket.bets));
    if (!endsReview && !(untouched && options.force)) {
      const problem = "This ticket id is registered with another placement or reply.";
      return untouched
        ? new Refusal("id-reused", problem, { remedy: "force-registration" })
        : new Refusal("id-reused", `${problem} It has transactions, so it cannot be replaced.`);
    }
    if (sameBets && earlier.placement === status) {
      const entries: Entry[] = [{ type: "ticket-registered", detail: "Registered again, with another signature." }];
      return { record: { ...ticket, registration }, entries };
    }
  }

  const bets = placement.bets.map((placed, index): Bet => {
    const settleTimes = flatten(placed.selections).flatMap((one) => (one.type === "external" ? one.expSettleTime : []));
    const bet = {
      betId: placed.betId,
      external: settleTimes.length > 0,
      maxPayout: maxPayout(placed),
      staked: cashStaked(placed),
      capped: cappedReturn(placement, placed, policy.payoutRules),
      due: UNDECIDED_DUE,
    };
    if (status === "rejected" || rejectedBets.includes(index)) return { ...bet, status: "cancelled", closedAt: now };
    if (!bet.external) return { ...bet, status: "open" };
    const deadline = Math.max(...settleTimes) + SETTLEMENT_PERIOD_MS;
    // A replacement whose deadline has also passed leaves the default loss as it was recorded.
    const twin = ticket.bets.find(
      (old, position) => old.betId === bet.betId && (bet.betId !== undefined || position === index),
    );
    if (twin?.status === "lost-by-default" && deadline <= now)
      return closeBet({ ...bet, status: "open", deadline }, twin.status, deadline);
    return { ...bet, status: "open", deadline, warnAt: firstWarningAt(deadline, policy) };
  });
  const registered = withBets(
    { ...ticket, registration, capped: sharedCap(placement, policy.payoutRules), closings: [], closedAt: undefined },
    bets,
  );
  const closed = ticket.closings.reduce(applyEarlyClosing, withEarlyPartial(registered, now));
  return {
    record: withoutOvertakenFailures(closed),
    placement,
    entries: [
      {
        type: "ticket-registered",
        detail: `Registered with ${bets.length} ${bets.length === 1 ? "bet" : "bets"}. Its placement is ${status}.`,
      },
    ],
  };
}

function applyEarlyClosing(ticket: TicketState, early: ClosingMessage): TicketState {
  return applyClosing({ ...ticket, bets: withTicketCashout(ticket, { ...early, effect: early }) }, early, early.at);
}

/** Records MTS's verdict on a ticket that was under manual review. Bets that a message has closed stay closed. */
function endReview(
  ticket: TicketState,
  registration: NonNullable<TicketState["registration"]>,
  now: number,
): RecordChange<TicketState> {
  const isVoid = (bet: Bet): boolean => registration.placement === "rejected" && awaitsAMessage(bet);
  const bets = ticket.bets.map((bet) => (isVoid(bet) ? closeBet(bet, "cancelled", now) : bet));
  const detail = `After manual review, its placement is ${registration.placement}.`;
  return {
    record: withBets({ ...ticket, registration }, bets),
    entries: [{ type: "ticket-registered", detail }],
  };
}
