import { feedKey } from "../../protocol/feed-ids.ts";
import type { PlacedBet } from "../../protocol/placement.ts";
import { childrenOf, flatten, type Selection, unwrapped } from "../../protocol/selection.ts";
import type { Policy } from "../policy.ts";
import type { ModifierInForce } from "../pricing/modifier.ts";
import type { LegResult, LegResults } from "../pricing/valuation.ts";
import type { Bet } from "../records/bet.ts";
import { isWindow, type PostedStatement } from "../records/result-record.ts";
import type { TicketState } from "../records/ticket-state.ts";
import { type EffectiveResult, effectiveResult } from "./effective-results.ts";
import type { FeedReport } from "./feed-reports.ts";
import { besideItsParts, type KeyedResult } from "./group-results.ts";
import type { Placing } from "./late-bets.ts";
import { modifiersInForce, verdictsOn } from "./modifier-verdicts.ts";
import { keysOf, type PricingInput, type TicketWithPlacement } from "./pricing-inputs.ts";
import { inDoubt, isSameReading } from "./readings.ts";
import { logOf, type Part } from "./result-log.ts";
import { ifForALaterEvent } from "./reused-keys.ts";
import { byArrival, isVoid, partOf, UNDECIDED } from "./statements.ts";

/** `results` holds only the results that are not in doubt. Pricing treats every other leg as undecided. */
export interface BetResults extends LegResults {
  effective: ReadonlyMap<string, EffectiveResult>;
  verdicts: Bet["verdicts"];
}

/** The keys of a leg's wrappers name the same leg. For each part, the outermost key that speaks of it counts. */
function outermost(layers: PostedStatement[][]): PostedStatement[] {
  const parts = layers.map((statements) => new Set(statements.map(partOf)));
  return layers.flatMap((statements, depth) =>
    statements.filter((statement) => parts.findIndex((spokenOf) => spokenOf.has(partOf(statement))) === depth),
  );
}

/** All that was said of one selection, under its own keys and those of its wrappers. */
interface Heard {
  /** The statements under each wrapper's key, outermost first, and then those under the selection's own. */
  layers: PostedStatement[][];
  reports: FeedReport[];
}

function logFrom({ layers, reports }: Heard, policy: Policy): Part[] {
  const counted = layers.length > 1 ? outermost(layers) : layers.flat();
  const outranked = layers.length > 1 ? layers.flat().filter((statement) => !counted.includes(statement)) : [];
  return logOf(counted, reports, policy, outranked);
}

/** Reads what was said of one selection. Returns nothing if that is nothing. */
function resultFrom(
  heard: Heard,
  selection: Selection,
  placing: Placing,
  policy: Policy,
): Omit<KeyedResult, "key"> | undefined {
  const [statements, { reports }] = [heard.layers.flat(), heard];
  if (statements.length + reports.length === 0) return undefined;
  const resultOn = (isKept: (statement: PostedStatement) => boolean, received = reports): EffectiveResult => {
    const layers = heard.layers.map((layer) => layer.filter(isKept));
    return effectiveResult(logFrom({ layers, reports: received }, policy), selection, placing);
  };
  const log = logFrom(heard, policy);
  const read = effectiveResult(log, selection, placing);
  // Sportradar never uses its ids again, so only an operator's own key can have come to name another event.
  const isOwnKey = unwrapped(selection).layers.some(({ resultKey }) => resultKey !== undefined);
  const standing = log.flatMap(({ statement, rivals }) => [statement, ...rivals]);
  // A cancellation that is rolled back leaves no statement, but its rollback is news too.
  const rollbacks = reports.filter(({ kind }) => kind === "rollback_bet_cancel");
  return {
    ...read,
    rivals: [...read.rivals, ...(isOwnKey ? ifForALaterEvent(read, { statements, reports }, placing, resultOn) : [])],
    heardAt: Math.max(0, ...standing.map(({ postedAt }) => postedAt), ...rollbacks.map(({ receivedAt }) => receivedAt)),
    isSilent: log.length === 0,
    isLostForOthers: log.some(({ type, statement }) => type === "outcome" && statement.says.type === "lost"),
    resultAt: (time) =>
      resultOn(
        ({ postedAt }) => postedAt <= time,
        reports.filter(({ receivedAt }) => receivedAt <= time),
      ).result,
  };
}

/** A bet has one result for each key, so a word on one leg's ids would also decide any other leg with its key. */
function isSharedWithAnother({ selections }: PlacedBet, key: string, leg: Selection): boolean {
  const outcomeOf = (core: Selection): string | undefined => (core.type === "uf" ? feedKey(core) : undefined);
  return flatten(selections).some((one) => one.resultKey === key && outcomeOf(unwrapped(one).core) !== outcomeOf(leg));
}

function effectiveResults(
  { registration }: TicketState,
  placed: PlacedBet,
  held: PricingInput[],
  modifiers: ModifierInForce[],
  policy: Policy,
): Map<string, EffectiveResult> {
  const posted = new Map(held.flatMap(({ result }) => (result ? [[result.resultKey, result.statements]] : [])));
  const fed = new Map(held.flatMap(({ feed }) => (feed ? [[feed.resultKey, feed.reports]] : [])));
  const effective = new Map<string, EffectiveResult>();
  if (!registration || posted.size + fed.size === 0) return effective;
  const saidUnder = (keys: string[]): PostedStatement[] => keys.flatMap((key) => posted.get(key) ?? []).sort(byArrival);

  /** Finds the results of a selection and its parts. */
  const visit = (selection: Selection): KeyedResult[] => {
    const { layers, core } = unwrapped(selection);
    const parts = childrenOf(core).flatMap(visit);
    const keyed = layers.map(keysOf).filter((keys) => keys.length > 0);
    const [key] = keyed.find((keys) => keys.some((one) => posted.has(one))) ?? keyed.at(-1) ?? [];
    const reports = (core.type === "uf" && fed.size > 0 && fed.get(feedKey(core))) || [];
    const read = resultFrom({ layers: keyed.map(saidUnder), reports }, selection, registration, policy);
    if (key === undefined || !read) return parts;

    const restsOnItsIds = (): boolean => {
      const own = resultFrom({ layers: [saidUnder([key])], reports: [] }, selection, registration, policy);
      return !isSameReading(read, own ?? { result: UNDECIDED }) || read.rivals.length > (own?.rivals.length ?? 0);
    };
    const isOfAnotherLeg =
      core.type === "uf" && key !== feedKey(core) && isSharedWithAnother(placed, key, core) && restsOnItsIds();
    const why = "it came by Sportradar's ids, and legs on other outcomes have that key too";
    const leg = { ...(isOfAnotherLeg ? inDoubt(read, { why }) : read), key };
    if (!leg.isSilent && !effective.get(key)?.doubt)
      effective.set(key, besideItsParts(selection, leg, parts, modifiers));
    return [leg, ...parts];
  };
  placed.selections.forEach(visit);
  return effective;
}

/** Returns a bet's results, and the modifiers in force on it, oldest first. `held` are the bet's pricing inputs. */
export function resultsOn(
  ticket: TicketWithPlacement,
  betIndex: number,
  held: PricingInput[],
  policy: Policy,
): BetResults {
  const verdicts = verdictsOn(ticket, betIndex, held, policy);
  const modifiers = modifiersInForce(held, verdicts);
  const placed = ticket.placement.bets[betIndex] as PlacedBet;
  return { ...forPricing(effectiveResults(ticket.record, placed, held, modifiers, policy)), verdicts, modifiers };
}

/** Leaves out the results and modifiers that date from that time or later. */
export function knownBefore({ effective, verdicts, modifiers }: BetResults, time: number): BetResults {
  return {
    ...forPricing(new Map([...effective].filter(([, { knownAt = 0 }]) => knownAt < time))),
    verdicts,
    modifiers: modifiers.filter(({ receivedAt, submittedAt = receivedAt }) => submittedAt < time),
  };
}

function forPricing(effective: BetResults["effective"]): Omit<BetResults, "verdicts" | "modifiers"> {
  const results = new Map<string, LegResult>();
  for (const [key, { result }] of effective) if (result.type !== "undecided") results.set(key, result);
  const doubted = new Set([...effective].flatMap(([key, { doubt }]) => (doubt ? key : [])));
  const isInVoidedWindow = ({ result, statement }: EffectiveResult): boolean =>
    statement !== undefined && isWindow(statement) && isVoid({ says: result });
  const voided = new Set([...effective].flatMap(([key, leg]) => (isInVoidedWindow(leg) ? key : [])));
  return { results, doubted, voided, effective };
}
