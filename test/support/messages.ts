export const NOW = Date.UTC(2027, 0, 10);
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const oddsOf = (odds) => (typeof odds === "string" ? { type: "decimal", value: odds } : odds);

export const external = (odds = "2", more = {}) => ({
  type: "external",
  event: "ext:match:1",
  outcome: "ext-pre:9985:s1",
  expSettleTime: NOW,
  odds: oddsOf(odds),
  ...more,
});

export const feedIds = (match = 1) => ({ eventId: `sr:match:${match}`, marketId: "1", outcomeId: "2" });
export const uf = (odds = "2", match = 1) => ({ type: "uf", productId: "3", ...feedIds(match), odds: oddsOf(odds) });
export const system = (size, ...selections) => ({ type: "system", size, selections });
export const ways = (...selections) => ({ type: "ways", selections });
export const accumulator = (...selections) => ({ type: "accumulator", selections });
export const boost = (odds, selection) => ({ type: "odds-boost", odds: oddsOf(odds), selection });
export const customBet = (odds, ...selections) => ({ type: "uf-custom-bet", odds: oddsOf(odds), selections });
export const modified = (reference, selection) => ({ type: "payout-modifier", reference, selection });

export const cash = (amount, currency = "EUR") => ({ type: "cash", currency, amount });
export const eur = (amount) => [{ currency: "EUR", amount }];

/** `stake` is an amount in euros, or a list of stakes. */
export const bet = (stake, ...selections) => ({ stake: typeof stake === "string" ? [cash(stake)] : stake, selections });

/** Bets are named b0, b1… unless they bring a `betId` of their own, which may be undefined. */
export const ticket = (ticketId, ...bets) => ({
  type: "ticket",
  ticketId,
  bets: bets.map((one, index) => ({ betId: `b${index}`, ...one })),
  context: { limitId: 1, channel: { type: "internet", lang: "EN" } },
});

export const ACCEPTED = { status: "accepted", signature: "c2lnbmF0dXJl" };

/** Without the gateway's own `resultKey`, which MTS would refuse. */
export const forMts = (request) =>
  JSON.parse(JSON.stringify(request, (name, value) => (name === "resultKey" ? undefined : value)));

/** Bet-level for b0; `betId: undefined` makes it ticket-level. */
export function settlement(ticketId, amount, { id = `S-${ticketId}`, ...more } = {}) {
  const details = { ticketId, betId: "b0", payout: [cash(amount)], ...more };
  return { type: "ext-settlement", settlementId: id, details: { type: details.betId ? "bet" : "ticket", ...details } };
}

export const rejection = (kind, code) => ({ type: `${kind}-reply`, status: "rejected", code, signature: "c2ln" });

function details({ betId, percentage, ...rest }) {
  return { type: `${betId ? "bet" : "ticket"}${percentage ? "-partial" : ""}`, code: 101, betId, percentage, ...rest };
}

/** Ticket-level unless it has a `betId`; partial if it has a `percentage`. */
export function cashout(ticketId, amount, { id = `C-${ticketId}-${amount}`, type = "inform", rejected, ...more } = {}) {
  return {
    type: `cashout-${type}`,
    cashout: {
      type: "cashout",
      cashoutId: id ?? undefined,
      details: details({ ticketId, payout: [cash(amount)], ...more }),
    },
    validation: type === "inform" ? { code: 1100, message: "OK", rejected } : undefined,
  };
}

export const cancellation = (ticketId, { id = `X-${ticketId}`, ...more } = {}) => ({
  type: "cancel",
  cancellationId: id ?? undefined,
  details: details({ ticketId, ...more }),
});

/** `outcome` is a result, or odds. */
export const modifier = (reference, outcome, settlementId = `M-${reference}-${JSON.stringify(outcome)}`) => ({
  type: "payout-modifier-settlement",
  settlementId,
  reference,
  settlement: ["win", "lost", "void"].includes(outcome.type)
    ? { type: "result", result: outcome }
    : { type: "odds", odds: oddsOf(outcome) },
});
