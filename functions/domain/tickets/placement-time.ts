import { basisOf, type Dispute, type Due } from "../records/due.ts";
import type { RecordChange } from "../records/record.ts";
import type { RegistrationState, TicketState } from "../records/ticket-state.ts";
import { iso } from "../time.ts";

// A repeated registration may give another `placedAt`. That time decides windows and late bets, so it can be money.

/** A caller that dates each retry afresh gives many times, so only this many of the earliest and the latest are kept. */
const TIMES_KEPT_AT_EACH_END = 2;

/** Returns the times that dispute the stored one, with `placedAt` among them if it differs. */
export function otherTimes(stored: RegistrationState, placedAt: number | undefined): number[] | undefined {
  if (placedAt === undefined || placedAt === stored.placedAt) return stored.otherPlacedAt;
  return [...new Set([...(stored.otherPlacedAt ?? []), placedAt])]
    .sort((a, b) => a - b)
    .filter((_, index, all) => index < TIMES_KEPT_AT_EACH_END || index >= all.length - TIMES_KEPT_AT_EACH_END);
}

/** Without force the stored time stands. The other is kept, and disputes the bets whose amount depends on it. */
export function noteOtherTime(
  ticket: TicketState,
  stored: RegistrationState,
  placedAt: number | undefined,
): (RecordChange<TicketState> & { isRepeat: true }) | undefined {
  const otherPlacedAt = otherTimes(stored, placedAt);
  if (placedAt === undefined || otherPlacedAt?.join() === stored.otherPlacedAt?.join()) return undefined;
  const detail = `Registered again without force, as placed at ${iso(placedAt)}. The first registration stands.`;
  return {
    record: { ...ticket, registration: { ...stored, otherPlacedAt } },
    entries: [{ type: "ticket-registered", detail }],
    isRepeat: true,
  };
}

/** A forced repeat of a registration is the only way to set or correct a stored ticket's placement time. */
export function redate(
  ticket: TicketState,
  stored: RegistrationState,
  placedAt: number | undefined,
): RecordChange<TicketState> | undefined {
  if (placedAt === undefined || (placedAt === stored.placedAt && !stored.otherPlacedAt)) return undefined;
  const detail = `Registered again, as placed at ${iso(placedAt)}.`;
  return { record: asPlacedAt(ticket, stored, placedAt), entries: [{ type: "ticket-registered", detail }] };
}

function asPlacedAt(ticket: TicketState, stored: RegistrationState, placedAt: number): TicketState {
  return { ...ticket, registration: { ...stored, placedAt, otherPlacedAt: undefined, isRedated: true } };
}

/** Returns a dispute if a bet would not be `due` the same at another of its times. `dueIn` prices it in that ticket. */
export function disputeOnPlacementTime(
  ticket: TicketState,
  due: Due,
  dueIn: (ticket: TicketState) => Due,
): Dispute | undefined {
  const { registration: stored } = ticket;
  const other = stored?.otherPlacedAt
    ?.map((placedAt) => ({ placedAt, due: dueIn(asPlacedAt(ticket, stored, placedAt)) }))
    .find((one) => basisOf(one.due) !== basisOf(due));
  if (!other) return undefined;
  const first = stored?.placedAt === undefined ? "without a placement time" : `as placed at ${iso(stored.placedAt)}`;
  const why = `It was registered ${first}, but again as placed at ${iso(other.placedAt)}.`;
  return { why, payout: other.due.payout, advice: "placement-time", holdsBet: true };
}
