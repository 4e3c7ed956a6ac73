import type { Casebook } from "./casebook.ts";
import { type Dossier, type Entry, partitionOf } from "./dossier.ts";
import type { AttentionItem, Listing, Moment } from "./evidence.ts";
import { figuresOf, type Matter, mattersIn } from "./model/attention.ts";
import { bookedOn } from "./model/booked.ts";
import { maxPayoutOf } from "./model/lines.ts";
import { exceedsByOverAUnit, inWords, type Money, moneyOf, NOTHING, rounded, same, sum } from "./model/money.ts";
import type { Outlook } from "./model/outlook.ts";
import type { Step } from "./replay.ts";
import type { Trail } from "./trail.ts";

const OF_TRANSACTIONS: readonly string[] = ["unknown", "rejected", "expired"];

/** These say how delivery is going, or fall under another promise. */
const NOT_OF_THE_BOOKS: readonly string[] = [
  "unanswered",
  "stalled",
  "acknowledgement-failed",
  "reconciliation-failed",
];

/** The unit tests have the exact limits of these. */
const LOOSELY_CHECKED: readonly string[] = ["above-maximum", "cashout-unclear", "cashout-mispriced"];

/** At the highest rates of faults, one of several pages crashes dozens of times, and the sweep restarts it each time. */
const LONGEST_FAN_OUT_MS: number = 3 * 3_600_000;

type Named = Pick<AttentionItem, "reason" | "transactionId" | "betId">;

/** The reason that a person gives for a dismissal. It tells the auditor which item they meant. */
export function dismissalOf({ reason, transactionId, betId }: Named): string {
  return JSON.stringify({ reason, transactionId, betId });
}

function labelOf({ ticket, dossiers }: Trail, { reason, transactionId, betId }: Named): string {
  if (OF_TRANSACTIONS.includes(reason)) return `${dossiers.find(({ id }) => id === transactionId)?.key} as ${reason}`;
  return `${ticket.bets.length > 1 && betId !== undefined ? `${betId} ` : ""}as ${reason}`;
}

const labelFor = (trail: Trail, matter: Matter): string => labelOf(trail, { ...matter, betId: matter.account.betId });

/** Promise 10. Each time that the list was read, every ticket at rest had exactly its items, with today's figures. */
export function* listIsExact(book: Casebook): Generator<string> {
  for (const listing of book.listings) {
    const itemsOf: Map<string, AttentionItem[]> = Map.groupBy(listing.items, partitionOf);
    for (const [partition, trail] of book.trails) {
      const outlook: Outlook | undefined = trail.atRest(listing.from, listing.to);
      if (!outlook) continue;
      const items = (itemsOf.get(partition) ?? []).filter(({ reason }) => !NOT_OF_THE_BOOKS.includes(reason));
      const has = (reason: string): boolean => items.some((item) => item.reason === reason);
      const exact = items.filter(({ reason }) => !LOOSELY_CHECKED.includes(reason));
      const faults: string[] = [
        ...compare(trail, outlook, exact),
        ...checkMaximum(trail, outlook, has("above-maximum")),
        ...(has("cashout-unclear") && !isCashedOutTogether(outlook) ? ["is listed as unclear without cause"] : []),
        ...(has("cashout-mispriced") && !hasCashout(outlook) ? ["is listed as mispriced without cause"] : []),
      ];
      for (const fault of faults) yield `${trail.ticket.ticketId} ${fault}`;
    }
  }
}

function isCashedOutTogether({ position: { ticket, confirmations } }: Outlook): boolean {
  const isOfTicket = ({ kind, betId }: Dossier): boolean => kind === "cashout" && betId === undefined;
  return ticket.bets.length > 1 && confirmations.some(({ dossier }) => isOfTicket(dossier));
}

function hasCashout({ position }: Outlook): boolean {
  return position.confirmations.some(({ dossier }) => dossier.kind === "cashout");
}

/** The exact maximum is left to the referee and the unit tests. These two bounds on it need no rule. */
function* checkMaximum({ steps, dossiers }: Trail, { position, facts }: Outlook, isListed: boolean): Generator<string> {
  if (!position.isRegistered) return;
  const most: Money = sum(position.ticket.bets.map((bet) => rounded(maxPayoutOf(bet, facts.modifiers), "up")));
  const booked: Money = bookedOn(position) ?? NOTHING;
  const wasDismissed: boolean = steps.some(({ author }) => author.reason?.includes("above-maximum"));
  const hasPartials: boolean = dossiers.some(({ closes }) => !closes);
  // A settlement can repeat a refund, on top of all that the rest of the bet returns.
  if (!isListed && !wasDismissed && exceedsByOverAUnit(booked, hasPartials ? sum([most, most]) : most))
    yield `has booked ${inWords(booked)}, and is not listed as above its maximum`;
  const isUnchecked = ({ isForced, kind, versions }: Dossier): boolean =>
    isForced ||
    kind !== "settlement" ||
    versions[0].order < (steps.find(({ after }) => after.isRegistered)?.order ?? 0);
  const isOfTicket = ({ betId }: Dossier): boolean => betId === undefined;
  const isCapped: boolean =
    [position.ticket, ...position.ticket.bets].some(({ cap }) => cap) ||
    (position.rules.freeStakes === "winnings-only" &&
      position.ticket.bets.some(({ stakes }) => stakes.some(({ type }) => type === "free")));
  if (isListed && !isCapped && !dossiers.some((one) => isUnchecked(one) || isOfTicket(one)))
    yield "is listed as above its maximum without cause";
}

function* compare(trail: Trail, outlook: Outlook, items: AttentionItem[]): Generator<string> {
  const matters: Map<string, Matter> = new Map(mattersIn(outlook).map((matter) => [labelFor(trail, matter), matter]));
  const listed: Set<string> = new Set();
  for (const item of items) {
    const label: string = labelOf(trail, item);
    const matter: Matter | undefined = matters.get(label);
    const suggested: Money | undefined = item.suggestedPayout && moneyOf(item.suggestedPayout);
    if (listed.has(label)) yield `${label} is listed twice`;
    else if (!matter) yield `${label} is listed at ${inWords(suggested)} without cause`;
    else if (!same(suggested, matter.amount) && (suggested || !matter.mayOmitAmount)) {
      yield `${label} is listed at ${inWords(suggested)}, not ${inWords(matter.amount)}`;
    } else if (!matter.mayReturn && dismissal(trail, outlook, matter) === "holds")
      yield `${label} is back, with the figures that were dismissed`;
    listed.add(label);
  }

  const isSeen = (matter: Matter | undefined): boolean =>
    matter !== undefined && (listed.has(labelFor(trail, matter)) || dismissal(trail, outlook, matter) !== "none");
  for (const [label, matter] of matters) {
    if (matter.isOptional || isSeen(matter)) continue;
    if (matter.orAs && isSeen(matters.get(labelFor(trail, { ...matter, reason: matter.orAs })))) continue;
    yield `${label} is not listed${matter.mayOmitAmount ? "" : ` at ${inWords(matter.amount)}`}`;
  }
}

/** `may-hold`: a person saw today's figures, but the item may have changed or gone since, or a fan-out raced the dismissal. */
function dismissal(trail: Trail, outlook: Outlook, matter: Matter): "none" | "may-hold" | "holds" {
  const label: string = labelFor(trail, matter);
  const dismissed: Step | undefined = trail.steps.findLast(({ at, entries, author }) => {
    const entry: Entry | undefined = entries.find(({ type }) => type === "attention-dismissed");
    // A job's reason names only its incident's, so the record says which of those items it was.
    return entry && at < outlook.now && labelOf(trail, { ...entry, ...JSON.parse(author.reason ?? "{}") }) === label;
  });
  if (!dismissed) return "none";
  const today: string = figuresOf(outlook, matter);
  const asToday = ({ at, order }: Moment): (Matter | undefined)[] =>
    trail.possible({ at, order: order + 1 }).map((facts) => {
      const then: Outlook = { ...outlook, position: trail.positionBefore(order + 1), facts, now: at };
      return mattersIn(then).find((one) => labelFor(trail, one) === label && figuresOf(then, one) === today);
    });
  if (asToday(dismissed).every((then) => !then)) return "none";
  const since: Moment[] = trail.events().filter(({ at, order }) => order >= dismissed.order && at < outlook.now);
  return since.flatMap(asToday).some((then) => !then || then.isOptional) ? "may-hold" : "holds";
}

/** Promise 11. That its bets are then settled or listed is promise 10's to judge. */
export function* everyTicketIsProcessed({ listings, topics }: Casebook): Generator<string> {
  for (const { reason, ticketId } of (listings.at(-1) as Listing).items) {
    if (reason === "reconciliation-failed") yield `${ticketId} cannot be reconciled`;
  }
  for (const { resultKey, reference, news } of topics) {
    const isStuck: boolean = news.some(({ at, spread }) => !spread || spread.at - at > LONGEST_FAN_OUT_MS);
    if (isStuck) yield `A fan-out of ${resultKey ?? reference} did not end in time`;
  }
}
