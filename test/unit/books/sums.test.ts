/** @module-tag slow */

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Desk, free, LOST, leg, underR, VOID, WIN, withoutId } from "../../support/desk.ts";
import { bet, cancellation, cash, cashout, eur, modified, modifier, system, ticket } from "../../support/messages.ts";

const WHOLE = { betId: undefined, id: "whole" };

async function deskWith(payoutRules, ...bets) {
  const desk = new Desk({ settings: { payoutRules } });
  await desk.place("T", ...bets);
  return desk;
}
const twoBets = () => deskWith({}, bet("10", leg("a")), bet("10", leg("b")));

describe("what is sent", () => {
  it("is the remainder after the higher of a bet's and its ticket's cancelled shares", async () => {
    const desk = await deskWith({ partials: "remainder-only" }, bet("10", leg()));
    await desk.do("/v1/cancellations", cancellation("T", { betId: "b0", percentage: "0.2" }));
    await desk.do("/v1/cancellations", cancellation("T", { id: "more", percentage: "0.9" }));
    await desk.results({ K: WIN });
    expect(await desk.sent()).toEqual(["2"]);
  });

  it("stays under the ticket's ceiling though each of its bets is rounded up", async () => {
    const desk = await deskWith({ rounding: "half-up" }, ...Array(2).fill(withoutId(bet("1", leg("K", "1.505")))));
    expect((await desk.results({ K: WIN }, "?dryRun=true")).totals).toEqual(eur("3.01"));
    await desk.results({ K: WIN });
    expect([await desk.sent(), await desk.listed(), await desk.owed()]).toEqual([["3.01"], [], "3.01"]);
  });
});

describe("what is booked", () => {
  it("counts a partial cash-out once, though the settlement that includes it was queued right behind it", async () => {
    const desk = await deskWith({ partials: "including-paid" }, bet("10", leg()));
    await desk.post("/v1/cashouts", cashout("T", "5", { percentage: "0.5" }));
    await desk.settle("15");
    expect(await desk.owed()).toBe("15");
  });

  it("counts a cashed-out bet once when its ticket is settled", async () => {
    const desk = await twoBets();
    await desk.do("/v1/cashouts", cashout("T", "15", { betId: "b0" }));
    await desk.settle("35", WHOLE);
    await desk.results({ a: LOST, b: WIN });
    expect([await desk.owed(), await desk.listed()]).toEqual(["35", []]);
  });

  it("counts a correction once when its ticket is settled, and lists the ticket for a later one", async () => {
    const desk = await deskWith({}, bet("10", underR(leg("a"))), bet("10", leg("b")));
    await desk.settle("0");
    await desk.modify(WIN);
    await desk.settle("40", WHOLE);
    expect(await desk.owed()).toBe("40");
    await desk.modify("3");
    await desk.results({ a: LOST, b: WIN });
    expect([await desk.owed(), await desk.listed()]).toEqual(["40", ["result-changed 50"]]);
  });

  it("is not guessed when a ticket's total is less than one of its bets was settled at", async () => {
    const desk = await twoBets();
    await desk.settle("20");
    await desk.settle("19.99", WHOLE);
    expect([await desk.owed(), await desk.listed()]).toEqual(["20", ["total-unclear"]]);
    await desk.resettle("39.99", { betId: undefined });
    expect([await desk.owed(), await desk.listed()]).toEqual(["39.99", []]);
  });

  it("is not guessed when one bet is resettled after its ticket", async () => {
    const desk = await twoBets();
    await desk.settle("40", WHOLE);
    await desk.resettle("15");
    expect([await desk.owed(), await desk.listed()]).toEqual(["40", ["total-unclear"]]);
  });

  it("follows a resettled bet beside a cash-out of the rest of its ticket", async () => {
    const desk = await twoBets();
    await desk.settle("20");
    await desk.do("/v1/cashouts", cashout("T", "7"));
    await desk.resettle("10");
    expect([await desk.owed(), await desk.listed()]).toEqual(["17", []]);
  });

  it("is made good when a registration shows that two messages were about one bet", async () => {
    const desk = new Desk({ mts: { unknownTickets: "accept" } });
    await desk.settle("20", { ticketSignature: "AAAA" });
    await desk.settle("15", { ...WHOLE, ticketSignature: "AAAA" });
    expect(await desk.listed()).toEqual(["total-unclear"]);
    await desk.do("/v1/tickets", {
      request: ticket("T", bet("10", leg())),
      reply: { status: "accepted", signature: "AAAA" },
    });
    expect([await desk.owed(), await desk.listed()]).toEqual(["15", []]);
  });

  it("tells withheld money apart, in the history and in the report", async () => {
    const desk = await deskWith({}, bet("400", leg()));
    await desk.settle("0", { payout: [cash("700"), { ...cash("50"), type: "withheld" }] });
    expect(await desk.history("T", "transaction-accepted")).toMatchObject([
      { difference: eur("750"), withheld: eur("50") },
    ]);
    await desk.resettle("0", { payout: [cash("730"), { ...cash("20"), type: "withheld" }] });
    expect((await desk.report()).map(({ movement, amount, withheld }) => [movement, amount, withheld])).toEqual([
      ["settled", "750", "50"],
      ["settled", "0", "-30"],
      ["total settled", "750", ""],
      ["total", "750", "20"],
    ]);
  });
});

describe("what is due", () => {
  const anyResult = fc.constantFrom(
    WIN,
    WIN,
    LOST,
    VOID,
    { ...WIN, deadHeatFactor: "0.5" },
    { ...LOST, voidFactor: "0.5" },
  );
  const anyOffer = fc.constantFrom(WIN, VOID, LOST, "1.5", "4");
  const anyCase = fc.record({
    stake: fc.constantFrom("10", free("10"), [cash("7"), { ...cash("3.5"), type: "bonus" }]),
    rules: fc.record(
      {
        freeStakes: fc.constantFrom("with-stake", "winnings-only"),
        partials: fc.constantFrom("remainder-only", "including-paid"),
      },
      { requiredKeys: [] },
    ),
    results: fc.tuple(anyResult, anyResult, anyResult),
    offers: fc.uniqueArray(fc.tuple(fc.constantFrom("R", "Q"), anyOffer), { maxLength: 3, selector: JSON.stringify }),
    partials: fc.subarray([
      ["/v1/cashouts", cashout("T", "2", { betId: "b0", percentage: "0.25" })],
      ["/v1/cancellations", cancellation("T", { betId: "b0", percentage: "0.1" })],
      ["/v1/cancellations", cancellation("T", { id: "ticket", percentage: "0.3" })],
    ]),
    orders: fc.array(fc.array(fc.nat(99), { minLength: 9, maxLength: 9 }), { minLength: 3, maxLength: 3 }),
  });

  it("is the same in whatever order the same results, modifiers and accepted partials come", async () => {
    const amounts = new Set();
    const property = fc.asyncProperty(anyCase, async ({ stake, rules, results, offers, partials, orders }) => {
      const facts = [
        ...results.map((result, n) => ["/v1/results", { results: [{ resultKey: "abc"[n], result }] }]),
        ...offers.map(([reference, offer]) => ["/v1/payout-modifier-settlements", modifier(reference, offer)]),
        ...partials.map(([url, content]) => [`${url}?force=true&reason=late`, content]),
      ];
      const dues = [];
      for (const order of orders) {
        const desk = await deskWith(
          rules,
          bet(stake, system([1, 2], underR(leg("a")), modified("Q", leg("b", "3")), leg("c", "1.7"))),
        );
        // MTS takes everything, even a partial that comes after the bet was settled.
        desk.mts.handle = (text) => ({
          ...JSON.parse(text),
          content: { type: "reply", status: "accepted", code: 0, signature: "c2ln" },
        });
        const shuffled = facts.map((fact, n) => [order[n], fact]).sort(([a], [b]) => a - b);
        for (const [, [url, body]] of shuffled) expect((await desk.do(url, body)).code).toBeUndefined();
        dues.push((await desk.bet("T")).due);
      }
      expect(dues).toEqual(Array(3).fill([{ currency: "EUR", amount: expect.any(String) }]));
      expect(new Set(dues.map(([{ amount }]) => amount)).size).toBe(1);
      amounts.add(dues[0][0].amount);
    });
    await fc.assert(property, { seed: 10, numRuns: 40 });
    expect(amounts.size).toBeGreaterThan(20);
  });
});
