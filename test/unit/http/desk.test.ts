/** @module-tag slow */

import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import {
  bet,
  cancellation,
  cash,
  cashout,
  DAY,
  eur,
  external,
  HOUR,
  modified,
  modifier,
  NOW,
  settlement,
  system,
  uf,
} from "../../support/messages.ts";
import { Testbed } from "../../support/testbed.ts";

const REPORT = "/v1/reports/daily?date=2027-01-10";

describe("the daily report", () => {
  it("lists each movement once, with totals per currency", async () => {
    const bed = new Testbed();
    await bed.place("settled", bet("10", modified("R", external("2"))));
    await bed.place("cashed", bet([cash("10", "USD")], external("5")));
    await bed.place("cancelled", bet("10", external()));
    await bed.place("forgotten", bet("10", external("2", { expSettleTime: NOW - 31 * DAY })));
    await bed.send("/v1/settlements", settlement("settled", "20"));
    await bed.send("/v1/cashouts", cashout("cashed", "1", { percentage: "0.5", payout: [cash("20", "USD")] }));
    await bed.send("/v1/cashouts", cashout("cashed", "2", { payout: [cash("31", "USD")] }));
    await bed.send("/v1/cancellations", cancellation("cancelled"));
    await bed.send("/v1/payout-modifier-settlements", modifier("R", "2.55"));
    await bed.sweep();

    const { body, headers } = await bed.get(REPORT);
    expect(headers["content-type"]).toBe("text/csv; charset=utf-8");
    expect(
      parse(body, { columns: true }).map((row) => [row.movement, row.ticketId, row.amount, row.currency].join(" ")),
    ).toEqual([
      "settled settled 20 EUR",
      "cashed-out cashed 20 USD",
      "cashed-out cashed 11 USD",
      "cancelled cancelled  ",
      "corrected settled 5.5 EUR",
      "lost-by-default forgotten 0 EUR",
      "total settled  20 EUR",
      "total cashed-out  31 USD",
      "total corrected  5.5 EUR",
      "total lost-by-default  0 EUR",
      "total  25.5 EUR",
      "total  31 USD",
    ]);
    expect(parse((await bed.get("/v1/reports/daily?date=2027-01-11")).body)).toHaveLength(1);
  });

  const FORCED = "/v1/settlements?force=true&reason=correction";
  const whole = (amount, id) => settlement("T", amount, { betId: undefined, id });
  it.each([
    [
      "a settlement that repeats a partial cash-out",
      1,
      [
        ["/v1/cashouts", cashout("T", "20", { percentage: "0.5" })],
        ["/v1/settlements", settlement("T", "45")],
      ],
      "45",
    ],
    [
      "corrections at both levels",
      1,
      [
        [FORCED, whole("50", "1")],
        [FORCED, settlement("T", "10")],
        [FORCED, whole("15", "3")],
      ],
      "15",
    ],
    [
      "a cash-out of what is left of a ticket",
      2,
      [
        ["/v1/settlements", settlement("T", "50")],
        ["/v1/cashouts", cashout("T", "7")],
      ],
      "57",
    ],
    [
      "a ticket's total after one of its bets",
      2,
      [
        ["/v1/settlements", settlement("T", "50")],
        ["/v1/settlements", whole("60", "2")],
      ],
      "60",
    ],
  ])("totals what was really paid for %s", async (_name, bets, messages, total) => {
    const bed = new Testbed({ settings: { payoutRules: { partials: "including-paid" } } });
    await bed.place("T", ...Array(bets).fill(bet("10", external("5"))));
    for (const [url, content] of messages) {
      bed.script = [{ type: `${content.type}-reply`, status: "accepted", code: 0 }];
      expect((await bed.send(url, content)).body.status).toBe("accepted");
    }
    expect(parse((await bed.get(REPORT)).body, { columns: true }).at(-1).amount).toBe(total);
  });

  it.each(["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1", 'a",=1', "a\n=1"])(
    "keeps the id %j from becoming a formula",
    async (id) => {
      const bed = new Testbed();
      await bed.place(id, bet("10", external()));
      await bed.send("/v1/settlements", settlement(id, "20"));
      const { ticketId } = parse((await bed.get(REPORT)).body, { columns: true })[0];
      expect(ticketId.replaceAll("'", "")).toBe(id);
      expect(ticketId).not.toMatch(/(^|[;\t\n])\s*[=+\-@]/);
    },
  );

  it("comes in pages that join up, with one header and the totals of them all", async () => {
    const bed = new Testbed({ mts: { unknownTickets: "accept" } });
    for (let batch = 0; batch < 6; batch++) {
      const items = Array.from({ length: 500 }, (_, n) => `${batch}-${n}`).map((id) =>
        settlement(id.padEnd(128, "票"), "0.1", { id, ticketSignature: "AAAA" }),
      );
      await bed.post("/v1/batches/settlements", { items });
    }
    await bed.clock.advance(HOUR);
    const first = await bed.get(REPORT);
    const second = await bed.get(`${REPORT}&cursor=${first.headers["next-cursor"]}`);
    const rows = parse(first.body + second.body, { columns: true });
    expect(new Set(rows.slice(0, -2).map((row) => row.ticketId)).size).toBe(3000);
    expect([rows.length, rows.at(-1).amount]).toEqual([3002, "300"]);
  });
});

describe("the desk's views", () => {
  it("total open bets by days left", async () => {
    const bed = new Testbed();
    const left = (days, stake = "1") => bet(stake, external("2", { expSettleTime: NOW + (days - 30) * DAY }));
    await bed.place("T", left(-3), left(0.5), left(0.9, "2"), left(40), left(50), left(7), bet("1", uf()));
    await bed.send("/v1/settlements", settlement("T", "2", { betId: "b5" }));
    expect((await bed.get("/v1/exposure")).body.items).toEqual([
      { daysLeft: -1, bets: 1, maxPayout: eur("2") },
      { daysLeft: 0, bets: 2, maxPayout: eur("6") },
      { daysLeft: 31, bets: 2, maxPayout: eur("4") },
    ]);
  });

  it("page the attention list by items, however many a ticket has", async () => {
    const bed = new Testbed();
    for (const id of "ABC")
      await bed.place(id, ...Array(50).fill(bet("1", external("2", { expSettleTime: NOW - 31 * DAY }))));
    await bed.sweep();
    const { items, nextCursor } = (await bed.get("/v1/attention")).body;
    const rest = (await bed.get(`/v1/attention?cursor=${nextCursor}`)).body.items;
    expect([items.length, new Set([...items, ...rest].map((item) => item.id)).size]).toEqual([100, 150]);
  });

  it("show a ticket's legs with their keys and results", async () => {
    const bed = new Testbed();
    await bed.place("T", bet("10", system([1], external("3", { resultKey: "a" }), uf("2"))));
    await bed.send("/v1/results", { results: [{ resultKey: "a", result: { type: "void" } }] });
    expect((await bed.get("/v1/tickets/T/legs")).body.bets[0]).toEqual({
      betId: "b0",
      stakes: [cash("10")],
      lines: "2",
      legs: [
        {
          name: "ext:match:1 ext-pre:9985:s1",
          resultKey: "a",
          odds: "3",
          result: { type: "void" },
          effectiveOdds: "1",
        },
        { name: "sr:match:1 market 1 outcome 2", resultKey: "uf/sr:match:1/1/2", odds: "2" },
      ],
    });
  });
});
