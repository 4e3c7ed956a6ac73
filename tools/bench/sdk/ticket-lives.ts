export interface SdkReply {
  type?: string;
  status?: string;
  code?: number;
  signature?: string;
  [field: string]: unknown;
}

/** Sends the content through the SDK's method of that name. */
export type Send = (operation: string, content: { type: string; [field: string]: unknown }) => Promise<SdkReply>;

interface Placed {
  ticketId: string;
  ticketSignature?: string;
}

const BETTOR_REQUEST: number = 101;
const PROMOTION: string = "EarlyPayout1";
const ODDS: object = { type: "decimal", value: "2.5" };
const FEED_SELECTION: object = {
  type: "uf",
  productId: "3",
  eventId: "sr:match:1",
  marketId: "1",
  outcomeId: "2",
  odds: ODDS,
};

/** Takes tickets from placement to each of their ends. Every message here should be accepted. */
export async function sendTicketLives(send: Send): Promise<void> {
  await settle(send);
  await cashOut(send);
  await cancel(send);
  await modifyPayout(send);
}

async function settle(send: Send): Promise<void> {
  const placed: Placed = await place(send, "settled", {
    type: "external",
    event: "ext:match:1",
    outcome: "ext-pre:9985:s1",
    expSettleTime: Date.now(),
    odds: ODDS,
  });
  const settlementId: string = "settlement-1";
  const details: object = { type: "ticket", ...placed, payout: euros("25") };
  const reply: SdkReply = await send("sendExtSettlementAsync", { type: "ext-settlement", settlementId, details });
  await send("sendExtSettlementAckAsync", {
    type: "ext-settlement-ack",
    ticketId: placed.ticketId,
    settlementId,
    settlementSignature: reply.signature,
    acknowledged: true,
  });
}

/** One ticket is cashed out in growing shares, a different operation for each. */
async function cashOut(send: Send): Promise<void> {
  const placed: Placed = await place(send, "cashed-out", FEED_SELECTION);
  const share = (cashoutId: string, percentage: string, amount: string): Parameters<Send>[1] => ({
    type: "cashout",
    cashoutId,
    details: { type: "ticket-partial", ...placed, code: BETTOR_REQUEST, percentage, payout: euros(amount) },
  });
  await send("sendCashoutBuildAsync", { type: "cashout-build", cashout: share("quote", "0.2", "2") });
  await send("sendCashoutPlacementAsync", { type: "cashout-placement", cashout: share("first", "0.2", "2") });
  await send("sendCashoutInformAsync", {
    type: "cashout-inform",
    cashout: share("second", "0.4", "4"),
    validation: { code: 1100, message: "Accepted" },
  });
  const reply: SdkReply = await send("sendCashoutAsync", share("third", "0.6", "6"));
  await send("sendCashoutAckAsync", {
    type: "cashout-ack",
    ticketId: placed.ticketId,
    cashoutId: "third",
    cashoutSignature: reply.signature,
    acknowledged: true,
  });
}

async function cancel(send: Send): Promise<void> {
  const ticketId: string = "cancelled";
  const cancellationId: string = "cancellation-1";
  const informed: SdkReply = await send("sendTicketInformAsync", {
    type: "ticket-inform",
    ticket: ticket(ticketId, FEED_SELECTION),
    betValidations: [{ betId: "bet-1", code: 1100, message: "Accepted" }],
  });
  const details: object = { type: "ticket", ticketId, ticketSignature: informed.signature, code: BETTOR_REQUEST };
  const reply: SdkReply = await send("sendCancelAsync", { type: "cancel", cancellationId, details });
  await send("sendCancelAckAsync", {
    type: "cancel-ack",
    ticketId,
    cancellationId,
    cancellationSignature: reply.signature,
    acknowledged: true,
  });
}

async function modifyPayout(send: Send): Promise<void> {
  await place(send, "promoted", { type: "payout-modifier", reference: PROMOTION, selection: FEED_SELECTION });
  await send("sendPayoutModifierSettlementAsync", {
    type: "payout-modifier-settlement",
    settlementId: "promotion-1",
    reference: PROMOTION,
    settlement: { type: "result", result: { type: "win" } },
  });
}

async function place(send: Send, ticketId: string, selection: object): Promise<Placed> {
  const reply: SdkReply = await send("sendTicketAsync", ticket(ticketId, selection));
  const placed: Placed = { ticketId, ticketSignature: reply.signature };
  await send("sendTicketAckAsync", { type: "ticket-ack", ...placed, acknowledged: true });
  return placed;
}

function ticket(ticketId: string, selection: object): Parameters<Send>[1] {
  return {
    type: "ticket",
    ticketId,
    bets: [{ betId: "bet-1", selections: [selection], stake: euros("10") }],
    context: { limitId: 1, channel: { type: "internet", lang: "EN" } },
  };
}

function euros(amount: string): object[] {
  return [{ type: "cash", currency: "EUR", amount }];
}
