import { SaxesParser, type SaxesTagPlain } from "saxes";
import * as z from "zod";
import { groupBy } from "../../domain/group-by.ts";
import { Refusal } from "../../domain/refusal.ts";
import { factorOf } from "../../protocol/factor.ts";
import { type FeedHeader, FeedKind, type FeedMessage, type FeedOutcome, marketName } from "../../protocol/feed.ts";
import { normalSpecifiers } from "../../protocol/feed-ids.ts";
import { omissible, patterned, text } from "../../protocol/fields.ts";
import { validate } from "../core/validation.ts";

/** The feed's own messages go four or five deep. */
const MAX_DEPTH = 32;

/** Twice the longest that a ticket can hold. */
const Id = text(2000).normalize("NFC");

/** Read as seconds, these numbers are dates from 1973 on. Read as milliseconds, they are before the feed existed. */
const SECONDS = { from: 1e8, until: 1e11 };

/** Sportradar names this void reason CLIENT_SIDE_SETTLEMENT_NEEDED. */
const LEFT_TO_THE_OPERATOR = 15;

const Time = patterned(/^\d{1,14}$/, "Unix time in milliseconds")
  .transform(Number)
  .refine((time) => time < SECONDS.from || time >= SECONDS.until, {
    error: "is in seconds, and must be Unix time in milliseconds: send the message as the feed sent it",
  });

/** Sportradar's Java SDK reads a bound of 0 as none. */
const Bound = omissible(Time)
  .transform((time) => time || undefined)
  .optional();

const Root = z.object({ event_id: Id, timestamp: Time, product: omissible(text(100)) });
const Settlement = z.object({ certainty: omissible(z.enum(["1", "2"])) });
const Cancel = z.object({ start_time: Bound, end_time: Bound });
const Market = z.object({ id: Id, specifiers: omissible(Id) });
const Named = z.object({ id: Id });

const NOT_A_FACTOR = "a number from 0 to 1";

/** A double, which may have an exponent. Its shortest form is the decimal that it was meant as. */
const Factor = omissible(
  patterned(/^\+?(\d{1,20}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,3})?$/, NOT_A_FACTOR)
    .refine((factor) => !(Number(factor) > 1), { error: `must be ${NOT_A_FACTOR}` })
    .transform((factor) => String(Number(factor))),
);
const Settled = Named.extend({ result: z.enum(["1", "0", "-1"]), void_factor: Factor, dead_heat_factor: Factor });

/** Only `each_way_factor` and `dead_heat_factor_place` have a published spelling. */
const EACH_WAY = /^each[_-]?way|^dead_heat_factor_place$/i;

type Attributes = SaxesTagPlain["attributes"];

const MAX_UNPRICED_LENGTH = 300;

/** An outcome that cannot be priced keeps its attributes as words, so that a change to them shows. */
function unpricedAs(why: string, { id: _, ...attributes }: Attributes): Pick<FeedOutcome, "unpriced"> {
  const said = Object.entries(attributes).map(([name, value]) => `${name}=${value}`);
  return { unpriced: `${why} (${said.sort().join(" ")})`.slice(0, MAX_UNPRICED_LENGTH) };
}

function settledAs(settled: z.infer<typeof Settled>, attributes: Attributes): FeedOutcome {
  const { id, result, void_factor = "0", dead_heat_factor = "1" } = settled;
  const unpriced = (why: string): FeedOutcome => ({ id, ...unpricedAs(why, attributes) });
  if (result === "-1") return { id, result: { type: "undecided" } };
  if (Object.keys(attributes).some((name) => EACH_WAY.test(name) && attributes[name] !== ""))
    return unpriced("settles it each way, which the gateway cannot price");
  const [voided, deadHeat] = [factorOf(void_factor), result === "1" ? factorOf(dead_heat_factor) : "1"];
  if (voided === "1") return { id, result: { type: "void" } };
  if (!voided || !deadHeat) return unpriced("gives it a factor that is neither a short decimal nor a fraction");
  if (deadHeat === "0") return unpriced("gives its win a dead-heat factor of 0");
  const voidFactor = voided === "0" ? undefined : voided;
  if (result === "0") return { id, result: { type: "lost", voidFactor } };
  return { id, result: { type: "win", voidFactor, deadHeatFactor: deadHeat === "1" ? undefined : deadHeat } };
}

function onceEach(outcomes: FeedOutcome[]): FeedOutcome[] {
  if (outcomes.length === 1) return outcomes;
  return [...groupBy(outcomes, ({ id }) => id)].map(([id, repeats]) => {
    const ways = repeats.length > 1 ? new Set(repeats.map((one) => JSON.stringify(one.result ?? one.unpriced))) : [];
    const unpriced = `settles it in two ways in one message (${[...ways].sort().join(" ")})`;
    return [...ways].length > 1
      ? { id, unpriced: unpriced.slice(0, MAX_UNPRICED_LENGTH) }
      : (repeats[0] as FeedOutcome);
  });
}

interface GatheredMarket {
  id: string;
  specifiers?: string;
  /** This is a list, and may repeat an outcome, because a map for each of 20,000 markets takes too much memory. */
  outcomes: FeedOutcome[];
  /** One of its elements named no outcome. */
  isWhole: boolean;
  unpriced?: string;
}

/** `message` is absent for a kind that has no bearing on results. */
export interface FeedDocument {
  kind: string;
  message?: FeedMessage;
}

class Unreadable extends Error {
  readonly refusal: Refusal;

  constructor(pointer: string, detail: string) {
    super(detail);
    this.refusal = Refusal.ofFields([{ pointer, detail }]);
  }
}

/** Gathers a message as its elements go by. Elements and attributes that it does not know are passed over. */
class FeedReader {
  readonly #parser = new SaxesParser();
  /** The open elements, each with how many of each name it has had inside it. */
  readonly #open: { name: string; step: string; children?: Map<string, number> }[] = [];
  readonly #markets = new Map<string, GatheredMarket>();
  #kind = "";
  #head?: Omit<FeedMessage, "markets">;
  #market?: { gathered: GatheredMarket; depth: number; isEmpty: boolean };

  read(xml: string): FeedDocument {
    const parser = this.#parser;
    parser.on("error", ({ message }) => {
      // The parser's words may quote a name from the body.
      const fault = message.replace(/^[\d:]+ |\.$/g, "").slice(0, 100);
      throw new Unreadable(
        "",
        `is not well-formed XML ${this.#place()}: ${fault}. Send one message, as the feed sent it`,
      );
    });
    parser.on("doctype", () => {
      throw new Unreadable("", `has a DOCTYPE ${this.#place()}, which the feed never sends: remove it`);
    });
    parser.on("opentag", (tag) => this.#enter(tag));
    parser.on("closetag", () => this.#leave());
    // A file may have a blank line before its declaration, which XML forbids. Blanking that keeps each place as it is.
    parser
      .write(xml.replace(/^(\s+)(<\?xml\s[^>]*\?>)/, (_, gap, declaration) => gap + declaration.replace(/\S/g, " ")))
      .close();
    return { kind: this.#kind, message: this.#head && { ...this.#head, markets: this.#gathered() } };
  }

  #place(): string {
    return `at line ${this.#parser.line}, column ${this.#parser.column}`;
  }

  #attributes<T extends z.ZodType>(schema: T, attributes: Attributes): z.output<T> {
    const parsed = schema.safeParse(attributes);
    if (parsed.success) return parsed.data;
    const { pointer = "", detail } = (validate(schema, attributes) as Refusal).errors?.[0] ?? {};
    const path = this.#open.map(({ step }) => `/${step}`).join("");
    throw new Unreadable(`${path}/@${pointer.slice(1)}`, `${detail} (${this.#place()})`);
  }

  #enter({ name: prefixed, attributes }: SaxesTagPlain): void {
    const name = prefixed.slice(prefixed.indexOf(":") + 1).slice(0, 100);
    const parent = this.#open.at(-1);
    const position = (parent?.children?.get(name) ?? 0) + 1;
    if (parent && (name === "market" || name === "outcome"))
      parent.children = (parent.children ?? new Map()).set(name, position);
    const depth = this.#open.push({ name, step: parent?.children?.has(name) ? `${name}[${position}]` : name });
    if (depth > MAX_DEPTH) throw new Unreadable("", `nests more than ${MAX_DEPTH} elements deep ${this.#place()}`);

    if (parent && !this.#head && FeedKind.safeParse(name).success) {
      const detail = `has a ${name} inside <${this.#kind}> ${this.#place()}: send it by itself, as the feed sent it`;
      throw new Unreadable("", detail);
    }

    if (!parent) this.#enterRoot(name, attributes);
    else if (name === "outcome" && this.#market && (parent.name === "market" || parent.name === "outcomes")) {
      this.#market.isEmpty = false;
      this.#addOutcome(this.#market.gathered, attributes);
    } else if (name === "market" && this.#head && (depth === 2 || (depth === 3 && parent.name === "outcomes"))) {
      this.#enterMarket(attributes, depth);
    }
  }

  #leave(): void {
    const market = this.#market;
    if (market?.depth === this.#open.length) {
      market.gathered.isWhole ||= market.isEmpty;
      this.#market = undefined;
    }
    this.#open.pop();
  }

  #enterRoot(name: string, attributes: Attributes): void {
    this.#kind = name;
    const kind = FeedKind.safeParse(name).data;
    if (!kind) return;
    const { event_id: eventId, timestamp: at, product } = this.#attributes(Root, attributes);
    const header: FeedHeader = { kind, product, at };
    if (kind === "bet_settlement") {
      const { certainty } = this.#attributes(Settlement, attributes);
      header.certainty = certainty && (certainty === "1" ? 1 : 2);
    } else if (kind !== "rollback_bet_settlement") {
      ({ start_time: header.placedFrom, end_time: header.placedUntil } = this.#attributes(Cancel, attributes));
    }
    this.#head = { eventId, header };
  }

  #enterMarket(attributes: Attributes, depth: number): void {
    const { id, specifiers: spelt } = this.#attributes(Market, attributes);
    const specifiers = normalSpecifiers(spelt);
    const name = marketName(id, specifiers);
    const gathered = this.#markets.get(name) ?? { id, specifiers, outcomes: [], isWhole: false };
    if (Number(attributes.void_reason) === LEFT_TO_THE_OPERATOR && !this.#kind.startsWith("rollback"))
      gathered.unpriced = "leaves its settlement to you (void_reason 15)";
    this.#markets.set(name, gathered);
    this.#market = { gathered, depth, isEmpty: true };
  }

  #addOutcome(market: GatheredMarket, attributes: Attributes): void {
    const outcome =
      this.#kind === "bet_settlement"
        ? settledAs(this.#attributes(Settled, attributes), attributes)
        : this.#attributes(Named, attributes);
    // A first `push` would reserve room for 17 outcomes in each market.
    if (market.outcomes.length === 0) market.outcomes = [outcome];
    else market.outcomes.push(outcome);
  }

  /** A market without outcomes settles none, and is all of them to a rollback or a cancellation. */
  #gathered(): FeedMessage["markets"] {
    return [...this.#markets.values()].flatMap(({ id, specifiers, outcomes, isWhole, unpriced }) => {
      const market = unpriced ? { id, specifiers, unpriced } : { id, specifiers };
      if (isWhole && (unpriced || this.#kind !== "bet_settlement")) return market;
      return outcomes.length > 0 ? Object.assign(market, { outcomes: onceEach(outcomes) }) : [];
    });
  }
}

/** One message of the feed. A refusal names the first place that is wrong. */
export function readFeedXml(xml: string): FeedDocument | Refusal {
  if (xml.trim() === "")
    return Refusal.ofFields([{ pointer: "", detail: "is empty: send one XML message of the feed" }]);
  try {
    return new FeedReader().read(xml);
  } catch (error) {
    if (error instanceof Unreadable) return error.refusal;
    throw error;
  }
}
