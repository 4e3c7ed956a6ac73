import { createInterface } from "node:readline";
import type { ExtSettlement } from "../../../../functions/protocol/settlement.ts";

/** Settlements numbered from `first`. A driver answers with how many of them were accepted. */
export interface Batch {
  first: number;
  count: number;
  inFlight: number;
}

/** Resolves to whether MTS accepted it. */
export type Settle = (settlement: ExtSettlement) => Promise<boolean>;

export const ACCOUNT = {
  operatorId: 9985,
  clientId: "local-client",
  clientSecret: "local-secret",
  audience: "local",
} as const;

/** The Node counterpart of `SettlementDriver.java`: the two must send the same messages in the same way. */
export async function serveBatches(settle: Settle): Promise<never> {
  console.log(JSON.stringify("connected"));
  for await (const line of createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(await sendBatch(JSON.parse(line) as Batch, settle)));
  }
  process.exit();
}

async function sendBatch({ first, count, inFlight }: Batch, settle: Settle): Promise<number> {
  let next: number = first;
  let accepted: number = 0;
  const lane = async (): Promise<void> => {
    while (next < first + count) if (await settle(settlement(next++))) accepted++;
  };
  await Promise.all(Array.from({ length: inFlight }, lane));
  return accepted;
}

function settlement(serial: number): ExtSettlement {
  return {
    type: "ext-settlement",
    settlementId: `settlement-${serial}`,
    details: {
      type: "ticket",
      ticketId: `ticket-${serial}`,
      ticketSignature: "c2lnbmF0dXJl",
      payout: [{ type: "cash", currency: "EUR", amount: "12.5" }],
    },
  };
}
