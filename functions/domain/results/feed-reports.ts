import { type FeedHeader, type FeedMessage, type FeedOutcome, marketName } from "../../protocol/feed.ts";
import type { FeedIds } from "../../protocol/feed-ids.ts";
import { fingerprint } from "../fingerprint.ts";
import { groupBy } from "../group-by.ts";
import { MAX_CLOCK_LEAD_MS } from "../time.ts";

/** What one message of the feed says of one outcome. */
export type OutcomeReport = FeedHeader & Omit<FeedOutcome, "id">;

export interface FeedReport extends OutcomeReport {
  receivedAt: number;
  actor: string;
}

/** What the feed has said of one outcome, in order of arrival. `revision` rises with each report that is news. */
export interface FeedLog {
  reports: FeedReport[];
  revision: number;
}

/** The outcome's own result is not applied, but it is kept in the words, so that a change to it shows. */
function leftToAPerson(why: string, outcome: FeedOutcome | undefined): Omit<FeedOutcome, "id"> {
  const said = outcome?.result ? `says ${JSON.stringify(outcome.result)}` : outcome?.unpriced;
  return { unpriced: said ? `${why}, and ${said}` : why };
}

/** What a message says of each of these outcomes of its event, if anything. */
export function outcomeReportsIn({ header, markets }: FeedMessage, outcomes: FeedIds[]): Map<FeedIds, OutcomeReport> {
  const wanted = groupBy(outcomes, ({ marketId, specifiers }) => marketName(marketId, specifiers));
  const said = new Map<FeedIds, OutcomeReport>();
  for (const market of markets) {
    const ofMarket = wanted.get(marketName(market.id, market.specifiers)) ?? [];
    const named = ofMarket.length > 0 && market.outcomes && new Map(market.outcomes.map((one) => [one.id, one]));
    for (const outcome of ofMarket) {
      const one = named ? named.get(outcome.outcomeId) : undefined;
      const { result, unpriced } = market.unpriced ? leftToAPerson(market.unpriced, one) : (one ?? {});
      if (one || !named) said.set(outcome, { ...header, result, unpriced });
    }
  }
  return said;
}

/** Returns a digest that is equal for a repeated report, whatever else its message held and whenever it came. */
export function contentOf({
  kind,
  product,
  at,
  certainty,
  placedFrom,
  placedUntil,
  result,
  unpriced,
}: OutcomeReport): string {
  return fingerprint({ kind, product, at, certainty, placedFrom, placedUntil, result, unpriced });
}

/** Returns the reports in order of arrival. A repeat is dropped, so that it cannot follow the report that undid it. */
export function withoutRepeats(reports: FeedReport[]): FeedReport[] {
  if (reports.length < 2) return reports;
  const first = new Map<string, FeedReport>();
  for (const report of reports.toSorted((a, b) => a.receivedAt - b.receivedAt)) {
    const content = contentOf(report);
    if (!first.has(content)) first.set(content, report);
  }
  return [...first.values()];
}

/** A timestamp in the future counts as the time of arrival, or no correction could follow it. */
export function timeOf({ at, receivedAt }: FeedReport): number {
  return at > receivedAt + MAX_CLOCK_LEAD_MS ? receivedAt : at;
}

/** Of the reports that differ only in their timestamps, this keeps the first and the last. No other decides anything. */
export function withoutRestatements(reports: FeedReport[]): FeedReport[] {
  if (reports.length < 3) return reports;
  const alike = groupBy(reports, ({ kind, product, certainty, placedFrom, placedUntil, result, unpriced }) =>
    JSON.stringify([kind, product, certainty, placedFrom, placedUntil, result, unpriced]),
  );
  const ends = [...alike.values()].flatMap((group) => {
    const inTime = group.toSorted((a, b) => timeOf(a) - timeOf(b));
    return [inTime[0], inTime.at(-1)];
  });
  return reports.filter((report) => ends.includes(report));
}
