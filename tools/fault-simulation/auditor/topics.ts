import { type Dossier, decidedAt, receivedAt, type Version } from "./dossier.ts";
import type { Commit, Journal, Moment, PlacedBet, RawRow, Result, Statement, Window } from "./evidence.ts";
import type { Facts, Modifier } from "./model/lines.ts";
import { type Circumstances, firstHeardAt, type Heard, type Posting, type Ruling, rulingOf } from "./model/rulings.ts";

/** Posted results, a message of the feed or a modifier, dated by the commit that stored it. */
export interface News extends Moment {
  postings?: Posting[];
  message?: Heard;
  modifier?: Modifier;
  /** The commit that finished its fan-out. */
  spread?: Moment;
}

/** A result key, an outcome of the feed or a reference, with its news, oldest first. */
export interface Topic {
  resultKey?: string;
  reference?: string;
  news: News[];
}

/** How many of each topic's news a ticket has heard. */
export type Reading = ReadonlyMap<Topic, number>;

export function topicsIn({ commits, feed }: Journal, dossiers: Dossier[]): Topic[] {
  const topics: Map<string, Topic> = new Map();
  const add = (name: string, about: Omit<Topic, "news">, news: News): void => {
    topics.set(name, { ...about, news: [...(topics.get(name)?.news ?? []), news] });
  };
  const fanOuts: FanOut[] = fanOutsIn(commits);
  for (const { at, order, puts } of commits) {
    const [first] = puts;
    if (first?.sk.startsWith("MESSAGE#")) {
      const { eventId, header, markets, receivedAt: heardAt } = JSON.parse(first.data);
      const sent = feed.find(({ event, timestamp }) => event === eventId && timestamp === header.at);
      if (
        !sent ||
        !markets.some((market: { id: string; specifiers?: string }) => market.id === "1" && !market.specifiers)
      )
        continue;
      // Where no ticket held the outcome, the answer is the end of it.
      const own: FanOut[] = fanOuts.filter(
        ({ event, opened }) => event === eventId && opened > order && opened < sent.taken.order,
      );
      const spread =
        own.length > 0
          ? own.flatMap(({ finished }) => finished ?? []).sort((a, b) => a.order - b.order)[0]
          : sent.taken;
      add(eventId, { resultKey: `uf/${eventId}/1/2` }, { at, order, message: { ...sent, heardAt }, spread });
    }
    const fanOut: FanOut | undefined = fanOuts.find(({ opened, event }) => opened === order && !event);
    if (!fanOut) continue;
    const folio: RawRow = puts.find(({ sk }) => sk === "FOLIO") as RawRow;
    const resultKey: string | undefined = JSON.parse(folio.data).result?.resultKey;
    const modifier: Modifier | undefined = resultKey ? undefined : modifierAcceptedIn(order, dossiers, folio);
    const postings: Posting[] | undefined = resultKey ? postingsIn(puts) : undefined;
    add(
      folio.pk,
      { resultKey, reference: modifier?.reference },
      { at, order, postings, modifier, spread: fanOut.finished },
    );
  }
  return [...topics.values()];
}

interface FanOut {
  /** Set where a message of the feed opened it. */
  event?: string;
  opened: number;
  finished?: Moment;
}

function fanOutsIn(commits: Commit[]): FanOut[] {
  const fanOuts: Map<string, FanOut> = new Map();
  for (const { at, order, puts } of commits) {
    const row: RawRow | undefined = puts.find(({ sk }) => sk === "FAN-OUT");
    if (!row) continue;
    const { outcome, finishedAt } = JSON.parse(row.data);
    const fanOut: FanOut = fanOuts.get(row.pk) ?? { event: outcome?.eventId, opened: order };
    if (finishedAt !== undefined) fanOut.finished ??= { at, order };
    fanOuts.set(row.pk, fanOut);
  }
  return [...fanOuts.values()];
}

export function postingOf({
  result,
  at,
  placedFrom,
  placedUntil,
}: Omit<Statement, "resultKey">): Pick<Posting, "result" | "at" | "window"> {
  const [time, from, until] = [at, placedFrom, placedUntil].map((text) => (text ? Date.parse(text) : undefined));
  const window: Window | undefined = from || until ? { from, until } : undefined;
  return { result: result.type === "undecided" ? undefined : result, at: time, window };
}

/** The workload gives a reason when it forces, and only then. */
function postingsIn(puts: RawRow[]): Posting[] {
  const { at: heardAt, reason, entries } = JSON.parse(puts.find(({ sk }) => sk.startsWith("HISTORY#"))?.data ?? "{}");
  return (entries ?? []).map((entry: Statement & { statedAt?: string }) => ({
    ...postingOf({ ...entry, at: entry.statedAt }),
    isForced: reason !== undefined,
    heardAt,
  }));
}

/** The gateway may date a modifier from an earlier one for its reference that had failed, and from nothing else. */
function submittedAt(accepted: Dossier, dossiers: Dossier[], folio: RawRow): number {
  const stored: number | undefined = JSON.parse(folio.data).modifiers?.at(-1)?.submittedAt;
  const isItsSource = ({ content, versions }: Dossier): boolean =>
    content.reference === accepted.content.reference &&
    decidedAt(versions[0]) === stored &&
    versions[0].order < accepted.versions[0].order &&
    versions.some(({ status }) => status === "rejected" || status === "expired");
  return decidedAt((dossiers.find(isItsSource) ?? accepted).versions[0]);
}

function modifierAcceptedIn(order: number, dossiers: Dossier[], folio: RawRow): Modifier | undefined {
  for (const dossier of dossiers) {
    const { reference, settlement: offer } = dossier.content;
    const version: Version | undefined = dossier.versions.find((one) => one.order === order);
    if (reference && offer && version)
      return {
        id: dossier.id,
        reference,
        offer,
        receivedAt: receivedAt(dossier, version),
        submittedAt: submittedAt(dossier, dossiers, folio),
      };
  }
  return undefined;
}

export function isHeldBy({ resultKey, reference }: Topic, { legs }: PlacedBet): boolean {
  return legs.some((leg) => (resultKey === undefined ? leg.reference === reference : leg.resultKey === resultKey));
}

/** How many of its news there are, up to the last one that passes the test. */
export function newsUpTo({ news }: Topic, test: (news: News) => boolean): number {
  return news.findLastIndex(test) + 1;
}

/** Every way to have heard between `least` and `most` of each topic's news. The best informed comes first. */
export function readingsOf(
  topics: Topic[],
  least: (topic: Topic) => number,
  most: (topic: Topic) => number,
): Reading[] {
  let readings: Reading[] = [new Map()];
  for (const topic of topics) {
    const [from, to] = [least(topic), most(topic)];
    const counts: number[] = Array.from({ length: to - Math.min(from, to) + 1 }, (_, back) => to - back);
    readings = readings.flatMap((reading) => counts.map((count) => new Map(reading).set(topic, count)));
  }
  return readings;
}

export function factsOf(reading: Reading, circumstancesOf: (resultKey: string) => Circumstances): Facts {
  const heard: [Topic, News[]][] = [...reading].map(([topic, count]) => [topic, topic.news.slice(0, count)]);
  const results: Map<string | undefined, Result> = new Map();
  const rulings: Map<string | undefined, Ruling & { delayedUntil: number }> = new Map();
  for (const [resultKey, topics] of Map.groupBy(heard, ([topic]) => topic.resultKey)) {
    if (resultKey === undefined) continue;
    const news: News[] = topics.flatMap(([, some]) => some);
    const [postings, messages] = [news.flatMap((one) => one.postings ?? []), news.flatMap((one) => one.message ?? [])];
    const circumstances: Circumstances = circumstancesOf(resultKey);
    const ruling: Ruling = rulingOf(postings, messages, circumstances);
    rulings.set(resultKey, { ...ruling, delayedUntil: firstHeardAt(postings, messages) + circumstances.settleDelayMs });
    if (ruling.result) results.set(resultKey, ruling.result);
  }
  return { results, rulings, modifiers: heard.flatMap(([, news]) => news.flatMap(({ modifier }) => modifier ?? [])) };
}
