import { type FeedIds, feedKey, feedKeys, normalIds } from "../../protocol/feed-ids.ts";
import type { PlacedBet } from "../../protocol/placement.ts";
import { flatten, type Selection } from "../../protocol/selection.ts";
import { fingerprint } from "../fingerprint.ts";
import type { Placement } from "../pricing/placement.ts";
import type { Bet } from "../records/bet.ts";
import type { ModifierRecord } from "../records/record.ts";
import type { ResultRecord } from "../records/result-record.ts";
import type { Subject } from "../records/subject.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { inputName } from "../tickets/dues.ts";
import type { FeedLog } from "./feed-reports.ts";

// Pricing inputs are shared by many tickets. They are posted results, the feed's reports and payout modifiers.

export interface TicketWithPlacement {
  record: TicketState;
  placement: Placement;
}

/** The record of a result key or a reference, or all that the feed has said of one outcome. */
export interface PricingInput extends Pick<ResultRecord, "result">, Partial<Pick<ModifierRecord, "modifiers">> {
  subject: InputSubject;
  feed?: FeedLog & { resultKey: string };
}

/** A subject that many tickets hold. */
export type SharedSubject = Subject<"result" | "reference">;

type InputSubject = SharedSubject | { type: "feed"; id: string };

/** The pricing inputs that have at least one result, report or modifier, by `inputName`. */
export type PricingInputs = ReadonlyMap<string, PricingInput>;

export function inputsIn(inputs: PricingInput[]): PricingInputs {
  return new Map(inputs.flatMap((input) => (revisionOf(input) > 0 ? [[inputName(input.subject), input]] : [])));
}

/** An input's revision rises with each posted change, feed report or modifier, and never falls. */
export function revisionOf({ result, feed, modifiers = [] }: PricingInput): number {
  return result ? result.changes + 1 : (feed?.revision ?? modifiers.length);
}

/** A key can be longer than DynamoDB's keys, so its record goes by its fingerprint. */
export function resultSubject(resultKey: string): Subject<"result"> {
  return { type: "result", id: fingerprint(resultKey) };
}

function feedSubject(outcome: FeedIds): InputSubject {
  return { ...resultSubject(feedKey(outcome)), type: "feed" };
}

export function feedInput(outcome: FeedIds, log: FeedLog): PricingInput {
  return { subject: feedSubject(outcome), feed: { ...log, resultKey: feedKey(outcome) } };
}

/** A feed outcome has no links to tickets of its own: it uses those of its result key. */
export function linkedAs(subject: InputSubject): SharedSubject {
  return subject.type === "feed" ? { ...subject, type: "result" } : subject;
}

/** Returns the keys under which the selection's result may be posted. They share one log, which goes by the first. */
export function keysOf(selection: Selection): string[] {
  const { resultKey } = selection;
  if (resultKey === undefined) return selection.type === "uf" ? feedKeys(selection) : [];
  return selection.type === "uf" ? [...new Set([resultKey, feedKey(selection)])] : [resultKey];
}

const selectionsOf = (bets: PlacedBet[]): Selection[] => flatten(bets.flatMap((bet) => bet.selections));

export function referencesIn(selections: Selection[]): Set<string> {
  return new Set(flatten(selections).flatMap((one) => (one.type === "payout-modifier" ? one.reference : [])));
}

export function referencesHeldBy(bets: PlacedBet[]): Subject<"reference">[] {
  return [...referencesIn(bets.flatMap((bet) => bet.selections))].map((id) => ({ type: "reference", id }));
}

/** The result keys and references that the bets hold. */
export function subjectsHeldBy(bets: PlacedBet[]): SharedSubject[] {
  return [...referencesHeldBy(bets), ...[...new Set(selectionsOf(bets).flatMap(keysOf))].map(resultSubject)];
}

export function holdsInputs(bets: PlacedBet[]): boolean {
  return selectionsOf(bets).some((one) => one.type === "payout-modifier" || keysOf(one).length > 0);
}

/** The feed's outcomes that the bets hold, whatever keys they have given them. */
export function outcomesHeldBy(bets: PlacedBet[]): FeedIds[] {
  const outcomes = selectionsOf(bets).flatMap((one) => (one.type === "uf" ? normalIds(one) : []));
  return [...new Map(outcomes.map((outcome) => [JSON.stringify(outcome), outcome])).values()];
}

/** Returns the pricing inputs that affect one bet. */
export function inputsOn(placed: PlacedBet, inputs: PricingInputs): PricingInput[] {
  if (inputs.size === 0) return [];
  const subjects = [...subjectsHeldBy([placed]), ...outcomesHeldBy([placed]).map(feedSubject)];
  return subjects.flatMap((subject) => inputs.get(inputName(subject)) ?? []);
}

/** Returns the revision of the input that the bet was last priced on, or 0 if it never was. */
export function revisionOn(bet: Bet, input: PricingInput): number {
  return bet.revisions?.[inputName(input.subject)] ?? 0;
}

/** When a result last reached the gateway. */
export function lastHeard({
  result,
  feed,
}: Pick<PricingInput, "result"> & { feed?: Pick<FeedLog, "reports"> }): number {
  return Math.max(result?.statements.at(-1)?.postedAt ?? 0, feed?.reports.at(-1)?.receivedAt ?? 0);
}
