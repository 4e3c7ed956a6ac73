import type { PlacedBet } from "../../protocol/placement.ts";
import type { Policy } from "../policy.ts";
import type { Modifier, ModifierInForce, ModifierVerdict } from "../pricing/modifier.ts";
import { type Bet, isOpen } from "../records/bet.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { closesBets, covers } from "../records/transaction-summary.ts";
import { stillUnknown } from "../tickets/accepted-messages.ts";
import { inputName } from "../tickets/dues.ts";
import { whyLate } from "./late-bets.ts";
import { type PricingInput, revisionOn, type TicketWithPlacement } from "./pricing-inputs.ts";

// A payout modifier is judged for a bet when it first reaches that bet. Closing times and settings can move later, and
// MTS does not think again when they do, so the verdict is kept with the bet.

/** MTS may have closed a bet before we did: by a transaction whose outcome we lack, or on its own results. */
function earliestCloseOf(ticket: TicketState, bet: Bet): number | undefined {
  if (!isOpen(bet)) return Math.min(bet.closedAt, bet.decidedAt ?? bet.closedAt);
  return stillUnknown(ticket).find((summary) => closesBets(summary) && covers(summary, bet))?.at;
}

/** Returns the earliest time at which MTS can have closed the bet's ticket, or nothing if that is surely open. */
function earliestTicketClose(ticket: TicketState, bet: Bet): number | undefined {
  // The result of another Sportradar bet may never be forwarded to us, so its being open here shows nothing.
  const known = ticket.bets.filter((other) => other === bet || other.external || !isOpen(other));
  const closes = known.map((one) => earliestCloseOf(ticket, one));
  return closes.includes(undefined) ? undefined : Math.max(...(closes as number[]));
}

function isPlacedAfter(
  { record: { registration }, placement }: TicketWithPlacement,
  betIndex: number,
  time: number,
): boolean {
  const { selections } = placement.bets[betIndex] as PlacedBet;
  return registration !== undefined && whyLate([{ postedAt: time }], selections, registration) !== undefined;
}

/** `isLetStand` is true where an earlier release has applied the modifier to a bet that is closed by now. */
function verdictOn(
  { record: ticket, placement }: TicketWithPlacement,
  betIndex: number,
  { receivedAt, submittedAt = receivedAt }: Modifier,
  { isLetStand, policy }: { isLetStand: boolean; policy: Policy },
): ModifierVerdict {
  const bet = ticket.bets[betIndex] as Bet;
  const isPast = (at: number, closedAt: number | undefined): boolean =>
    closedAt !== undefined && at - closedAt > policy.modifierWindowMs;
  // The bettor was promised a modifier that was submitted in time, even if the gateway then kept it from MTS.
  if (isPast(receivedAt, ticket.closedAt))
    return isPast(submittedAt, ticket.closedAt) ? "window-closed" : "window-unsure";
  if (!isLetStand && ticket.registration) {
    if (isPlacedAfter({ record: ticket, placement }, betIndex, submittedAt)) return "late-bet";
    if (isPast(receivedAt, earliestTicketClose(ticket, bet))) return "window-unsure";
  }
  return !isOpen(bet) && receivedAt > bet.closedAt ? "corrects" : "applies";
}

/** Returns the bet's verdicts, with one added for each modifier that is new to it. */
export function verdictsOn(
  ticket: TicketWithPlacement,
  betIndex: number,
  held: PricingInput[],
  policy: Policy,
): Bet["verdicts"] {
  const bet = ticket.record.bets[betIndex] as Bet;
  const verdicts = held.flatMap((input) => {
    const name = inputName(input.subject);
    const judged = input.modifiers?.map((modifier, index) => {
      const isLetStand = index < revisionOn(bet, input) && !isOpen(bet);
      const verdict = bet.verdicts?.[name]?.[index] ?? verdictOn(ticket, betIndex, modifier, { isLetStand, policy });
      if (!ticket.record.registration?.isRedated || (verdict !== "applies" && verdict !== "late-bet")) return verdict;
      return isPlacedAfter(ticket, betIndex, modifier.submittedAt ?? modifier.receivedAt) ? "late-bet" : "applies";
    });
    return judged ? [[name, judged] as const] : [];
  });
  return verdicts.length > 0 ? Object.fromEntries(verdicts) : undefined;
}

/** Returns the modifiers that count for a bet with these verdicts, oldest first. */
export function modifiersInForce(held: PricingInput[], verdicts: Bet["verdicts"]): ModifierInForce[] {
  const inForce = held.flatMap(({ subject, modifiers }) => {
    const judged = (modifiers && verdicts?.[inputName(subject)]) ?? [];
    return judged.flatMap((verdict, index) =>
      verdict === "window-closed" ? [] : { ...(modifiers?.[index] as Modifier), verdict },
    );
  });
  return inForce.sort((a, b) => a.receivedAt - b.receivedAt);
}
