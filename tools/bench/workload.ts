import { chunks } from "../../functions/domain/chunks.ts";
import { MAX_BATCH_ITEMS } from "../../functions/http/bodies.ts";
import type { Cloud } from "./cloud.ts";

// Ids and signatures are as long as those in Sportradar's recent examples, since item sizes decide the cost.

const SIGNATURE = "A".repeat(80);
const euros = (amount: string): object[] => [{ type: "cash", currency: "EUR", amount }];

export function ticketIds(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}_${index}`.padStart(24, "0"));
}

export interface Pick {
  expSettleTime?: number;
  resultKey?: string;
  reference?: string;
}

function registration(ticketId: string, { expSettleTime = Date.now(), resultKey, reference }: Pick): object {
  const odds = { type: "decimal", value: "2.5" };
  const leg = { type: "external", event: "ext:match:1", outcome: "ext-pre:9985:s1", expSettleTime, odds, resultKey };
  const selection = reference ? { type: "payout-modifier", reference, selection: leg } : leg;
  const bets = [{ betId: `${ticketId}_0`, selections: [selection], stake: euros("10") }];
  return { request: { type: "ticket", ticketId, bets }, reply: { status: "accepted", signature: SIGNATURE } };
}

export function settlement(ticketId: string): object {
  const details = { type: "bet", ticketId, betId: `${ticketId}_0`, payout: euros("25.00") };
  return { type: "ext-settlement", settlementId: `S${ticketId}`, details };
}

export function cashout(ticketId: string): object {
  const details = { type: "ticket", ticketId, code: 101, payout: euros("12.50") };
  const validation = { code: 1100, message: "OK" };
  return { type: "cashout-inform", cashout: { type: "cashout", cashoutId: `C${ticketId}`, details }, validation };
}

async function inBatches(cloud: Cloud, url: string, ids: string[], itemFor: (id: string) => object): Promise<void> {
  for (const batch of chunks(ids, MAX_BATCH_ITEMS)) {
    const { items } = await cloud.post<{ items: { status: number }[] }>(url, { items: batch.map(itemFor) });
    const refused = items.find(({ status }) => status >= 300);
    if (refused) throw new Error(`${url} refused an item: ${JSON.stringify(refused)}`);
  }
}

/** Set-up, so it is neither slowed nor metered. */
export async function register(cloud: Cloud, ids: string[], pick: Pick = {}): Promise<void> {
  const [{ latencyMs }, { metering }] = [cloud, cloud.store];
  [cloud.latencyMs, cloud.store.metering] = [0, false];
  await inBatches(cloud, "/v1/batches/tickets", ids, (id) => registration(id, pick));
  [cloud.latencyMs, cloud.store.metering] = [latencyMs, metering];
}

export function settleInBatches(cloud: Cloud, ids: string[]): Promise<void> {
  return inBatches(cloud, "/v1/batches/settlements", ids, settlement);
}

/** From the ledger's own rows. */
export function countAccepted(cloud: Cloud): number {
  return cloud.store.rows().filter(({ sk, data }) => sk === "TRANSACTION" && JSON.parse(data).status === "accepted")
    .length;
}
