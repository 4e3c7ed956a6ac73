import Fraction from "fraction.js";
import { SETTLEMENT_PERIOD_MS } from "../../../functions/domain/time.ts";
import type {
  Amount,
  Details,
  FeedMessage,
  Leg,
  Message,
  Offer,
  PlacedBet,
  PlacedTicket,
} from "../auditor/evidence.ts";
import { OPERATOR_ID } from "../world.ts";

export const ROUTE_OF: Readonly<Record<string, string>> = {
  "ext-settlement": "/v1/settlements",
  "cashout-inform": "/v1/cashouts",
  "cashout-placement": "/v1/cashouts",
  "cashout-build": "/v1/cashouts",
  cancel: "/v1/cancellations",
  "payout-modifier-settlement": "/v1/payout-modifier-settlements",
};

/** The bets that a message is about, and the share of them. */
export type Target = Pick<Details, "ticketId" | "ticketSignature" | "betId" | "percentage">;

export type Payout = NonNullable<Details["payout"]>;

export function feedIds(eventId: string): { eventId: string; marketId: string; outcomeId: string } {
  return { eventId, marketId: "1", outcomeId: "2" };
}

function selection(leg: Leg, { deadline = 0 }: PlacedBet, withKeys: boolean): object {
  const odds: object = { type: "decimal", value: leg.odds };
  const hasOwnKey: boolean = leg.resultKey?.startsWith("uf/") === false;
  const plain: object = leg.feedEvent
    ? {
        type: "uf",
        productId: "3",
        ...feedIds(leg.feedEvent),
        odds,
        ...(withKeys && hasOwnKey && { resultKey: leg.resultKey }),
      }
    : {
        type: "external",
        event: "ext:match:1",
        outcome: `ext-pre:${OPERATOR_ID}:s1`,
        expSettleTime: deadline - SETTLEMENT_PERIOD_MS,
        odds,
        ...(withKeys && { resultKey: leg.resultKey }),
      };
  return leg.reference ? { type: "payout-modifier", reference: leg.reference, selection: plain } : plain;
}

const capOf = (cap: Amount | undefined): object | undefined => cap && { payoutCap: [{ type: "cash", ...cap }] };

/** Result keys are for the gateway alone: MTS would refuse them. */
export function placement({ ticketId, bets, cap }: PlacedTicket, audience: "mts" | "gateway"): object {
  const placed = (bet: PlacedBet): object => {
    const selections: object[] = bet.legs.map((leg) => selection(leg, bet, audience === "gateway"));
    return {
      betId: bet.betId,
      stake: bet.stakes,
      selections: bet.sizes ? [{ type: "system", size: bet.sizes, selections }] : selections,
      context: capOf(bet.cap),
    };
  };
  const context: object = { limitId: 1, channel: { type: "internet", lang: "EN" }, ...capOf(cap) };
  return { type: "ticket", ticketId, bets: bets.map(placed), context };
}

function details(target: Target, payout?: Payout, code?: number): Details {
  return { type: `${target.betId ? "bet" : "ticket"}${target.percentage ? "-partial" : ""}`, ...target, code, payout };
}

export function settlement(settlementId: string, target: Target, payout: Payout): Message {
  return { type: "ext-settlement", settlementId, details: details(target, payout) };
}

export function cashout(kind: "inform" | "placement" | "build", id: string, target: Target, payout: Payout): Message {
  return {
    type: `cashout-${kind}`,
    cashout: { type: "cashout", cashoutId: id, details: details(target, payout, 101) },
    validation: kind === "inform" ? { code: 1100, message: "OK" } : undefined,
  };
}

export function cancellation(cancellationId: string, target: Target, code: number): Message {
  return { type: "cancel", cancellationId, details: details(target, undefined, code) };
}

export function modifier(settlementId: string, reference: string, offer: Offer): Message {
  return { type: "payout-modifier-settlement", settlementId, reference, settlement: offer };
}

/** The same id with other content. */
export function altered(message: Message): Message {
  const copy: Message = structuredClone(message);
  const changed: Details | undefined = copy.cashout?.details ?? copy.details;
  if (!changed) return { ...copy, reference: `${copy.reference}Other` };
  if (changed.payout) changed.payout = [{ type: "cash", currency: "EUR", amount: "0.007" }];
  else changed.code = changed.code === 101 ? 103 : 101;
  return copy;
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${value}"`))
    .join("");
}

/** Beside the outcome that bets hold, it settles a sibling and the same market on another line the other way. */
export function feedXml(
  { kind, event, producer, timestamp, certainty, result, window }: FeedMessage,
  requestId: number,
): string {
  const root = { event_id: event, product: producer, timestamp, certainty, request_id: requestId };
  const head: string = `<${kind}${attributes({ ...root, start_time: window?.from, end_time: window?.until })}>`;
  if (!result) return `${head}<market id="1"/></${kind}>`;
  const isWin: boolean = result.type === "win";
  const factors = {
    void_factor: result.type === "void" ? "1.0" : result.voidFactor,
    dead_heat_factor: result.deadHeatFactor && new Fraction(result.deadHeatFactor).valueOf(),
  };
  const own: string = `<outcome${attributes({ id: 2, result: Number(isWin), ...factors })}/>`;
  const other = (id: number): string => `<outcome${attributes({ id, result: Number(!isWin) })}/>`;
  const markets: string = `<market id="1">${other(1)}${own}</market><market id="1" specifiers="hcp=1">${other(2)}</market>`;
  return `${head}<outcomes>${markets}</outcomes></${kind}>`;
}
