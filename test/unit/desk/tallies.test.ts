/** @module-tag slow */

import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { totals } from "../../../functions/domain/pricing/money.ts";
import { toRow } from "../../../functions/ledger/dynamo-items.ts";
import { MemoryStore } from "../../../tools/testbed/memory-store.ts";
import { free, LOST, leg, underR, WIN } from "../../support/desk.ts";
import { iso, won } from "../../support/feed.ts";
import { BusyDesk, named } from "../../support/incidents.ts";
import {
  bet,
  boost,
  cash,
  customBet,
  DAY,
  eur,
  external,
  HOUR,
  MINUTE,
  NOW,
  settlement,
  uf,
} from "../../support/messages.ts";

const legAt = (resultKey, expSettleTime) => external("2", { resultKey, expSettleTime });
const brief = (awaited) => awaited.map(({ resultKey, bets }) => `${resultKey} ${bets}`).sort();

describe("awaited results", () => {
  it("have their bets, possible payout and nearest deadline, soonest first, and say which are overdue", async () => {
    const desk = new BusyDesk();
    await desk.place("double", bet("10", legAt("past", NOW - HOUR), legAt("ahead", NOW + DAY)));
    await desk.place("single", bet([cash("5", "GBP")], legAt("past", NOW - HOUR)));
    expect((await desk.get("/v1/awaited-results")).body).toEqual({
      items: [
        {
          resultKey: "past",
          bets: 2,
          maxPayout: expect.arrayContaining([...eur("40"), { currency: "GBP", amount: "10" }]),
          deadline: iso(NOW + 30 * DAY - HOUR),
          expectedAt: iso(NOW - HOUR),
          isOverdue: true,
        },
        {
          resultKey: "ahead",
          bets: 1,
          maxPayout: eur("40"),
          deadline: iso(NOW + 31 * DAY),
          expectedAt: iso(NOW + DAY),
          isOverdue: false,
        },
      ],
      asOf: iso(desk.clock.now()),
      isComplete: true,
    });
    await desk.send("/v1/settlements", settlement("single", "0", { payout: [cash("0", "GBP")] }));
    expect((await desk.awaited()).find(({ resultKey }) => resultKey === "past")).toMatchObject({
      bets: 1,
      maxPayout: eur("40"),
      deadline: iso(NOW + 31 * DAY),
    });
  });

  it("follow results, rollbacks and the feed, and leave out bets that are decided or Sportradar's own", async () => {
    const desk = new BusyDesk();
    await desk.place("mixed", bet("10", underR(leg("A")), boost("3", uf())));
    await desk.place(
      "treble",
      bet(free("10"), leg("A"), leg("B"), { ...customBet("3", uf("2", 7), uf("2", 8)), resultKey: "built" }),
    );
    await desk.place("theirs", bet("10", uf("2", 5)));
    expect(brief(await desk.awaited())).toEqual(["A 2", "B 1", "built 1", "uf/sr:match:1/1/2 1"]);
    await desk.results({ A: WIN });
    expect(brief(await desk.awaited())).toEqual(["B 1", "built 1", "uf/sr:match:1/1/2 1"]);
    await desk.force({ A: { type: "undecided" } });
    await desk.do("/v1/feed", won({ timestamp: desk.clock.now() }));
    expect(brief(await desk.awaited())).toEqual(["A 2", "B 1", "built 1"]);
    await desk.do("/v1/delivery/pause", { reason: "so that the bet stays open" });
    await desk.results({ B: LOST });
    expect(brief(await desk.awaited())).toEqual(["A 1"]);
  });

  it("take a reused key's new time", async () => {
    const desk = new BusyDesk();
    await desk.place("T", bet("10", legAt("K", NOW)));
    await desk.awaited();
    await desk.settle("0");
    await desk.pass(2 * MINUTE);
    await desk.place("next week", bet("10", legAt("K", NOW + 7 * DAY)));
    expect(await desk.awaited()).toMatchObject([{ bets: 1, expectedAt: iso(NOW + 7 * DAY), isOverdue: false }]);
  });
});

describe("incidents", () => {
  it("make one of a postponed match's deadline warnings", async () => {
    const desk = new BusyDesk();
    await desk.placeAll(named(200), (index) =>
      bet("10", legAt(`other ${index % 2}`, NOW + MINUTE), legAt("postponed", NOW)),
    );
    await desk.placeAll(["apart"], () => bet("10", leg("forgotten")));
    await desk.results({ "other 0": WIN });
    await desk.pass(29 * DAY, DAY);
    expect(
      (await desk.incidents()).map(({ reason, resultKey, count, totals }) => [reason, resultKey, count, totals]).sort(),
    ).toEqual([
      ["deadline-near", "forgotten", 1, eur("20")],
      ["deadline-near", "postponed", 200, eur("8000")],
    ]);
  });

  it("tell MTS's codes apart, and filter and export their items with amounts and ids at MTS", async () => {
    const desk = new BusyDesk();
    await desk.placeAll(["=A", "B", "C"], () => bet("10", leg()));
    await desk.rejectAll(["=A", "B"], "20");
    await desk.rejectAll(["C"], "15", -209);
    const [first, second] = await desk.incidents();
    expect([first.detail, first.count, second.mtsCode]).toEqual([
      "MTS rejected these settlements with code -102: external content is not enabled for this operator.",
      2,
      -209,
    ]);

    const items = async (query) => (await desk.get(`/v1/attention?${query}`)).body.items;
    expect(await items(`incident=${second.id}`)).toMatchObject([
      { incident: second.id, mtsId: "S-C", mtsCode: -209, amount: eur("15") },
    ]);
    expect([(await items("reason=rejected")).length, await items("reason=unknown")]).toEqual([3, []]);
    const rows = parse((await desk.get(`/v1/reports/attention?incident=${first.id}`)).body, { columns: true });
    expect(
      rows.map(({ ticketId, mtsId, amount, mtsCode, status }) => [ticketId, mtsId, amount, mtsCode, status]).sort(),
    ).toEqual([
      ["'=A", "S-=A", "20", "-102", ""],
      ["B", "S-B", "20", "-102", ""],
    ]);
  });

  it("have their items found behind thousands of others, each once over the pages", async () => {
    const desk = new BusyDesk();
    await desk.placeAll(named(1200), () => bet(free("10"), leg()));
    await desk.results({ K: WIN });
    await desk.placeAll(named(25, "R"), () => bet("10", leg("L")));
    await desk.rejectAll(named(25, "R"), "20");
    const found = [];
    for (let cursor = ""; cursor !== undefined; ) {
      const { body } = await desk.get(`/v1/attention?reason=rejected&limit=10${cursor && `&cursor=${cursor}`}`);
      found.push(...body.items.map(({ ticketId }) => ticketId));
      cursor = body.nextCursor;
    }
    expect(found.sort()).toEqual(named(25, "R").sort());
  });
});

describe("the tallies", () => {
  const days = async (desk) => (await desk.get("/v1/deadlines/days")).body;

  it("trail on a busy gateway, say as of when, and are caught up by the sweep", async () => {
    const desk = new BusyDesk();
    await desk.sweep();
    await desk.clock.advance(30_000);
    await desk.placeAll(named(400), () => bet("10", leg()));
    expect(await days(desk)).toMatchObject({ items: [], asOf: iso(NOW) });
    await desk.sweep();
    expect(await days(desk)).toMatchObject({
      items: [{ date: iso(NOW + 30 * DAY).slice(0, 10), bets: 400, maxPayout: eur("8000") }],
      asOf: iso(NOW + 30_000),
    });
  });

  it("count a record that reaches the index minutes late", async () => {
    const desk = new BusyDesk();
    await desk.placeAll(["early", "late"], () => bet("10", leg()));
    const listed = desk.store.listed.bind(desk.store);
    desk.store.listed = async (range) => (await listed(range)).filter(({ pk }) => pk !== "TICKET#late");
    await desk.pass(5 * MINUTE);
    delete desk.store.listed;
    expect(brief(await desk.awaited())).toEqual(["K 1"]);
    await desk.pass(7 * MINUTE);
    expect(brief(await desk.awaited())).toEqual(["K 2"]);
  });

  it("equal a count of the book, however the counting is crashed, doubled or put off", async () => {
    const step = fc.record({
      does: fc.constantFrom("place", "place", "win", "lose", "dismiss", "count", "crash", "race"),
      key: fc.constantFrom("A", "B", "C"),
      minutes: fc.constantFrom(0, 0, 1, 4, 15, 3000),
    });
    const check = async (steps) => {
      const desk = new BusyDesk();
      await desk.sweep();
      for (const [index, { does, key, minutes }] of steps.entries()) {
        await desk.clock.advance(minutes * MINUTE);
        if (does === "place")
          await desk.place(
            `T${index}`,
            bet(free(`${index + 1}`), legAt(key, NOW + index * HOUR)),
            bet("1", leg("A"), leg("B")),
          );
        if (does === "win" || does === "lose") await desk.force({ [key]: does === "win" ? WIN : LOST });
        if (does === "dismiss") await desk.dismissAll();
        if (does === "count") await desk.sweep();
        if (does === "race")
          await desk.clock.run(
            Promise.all(["incidents", "awaited-results"].map((path) => desk.request("GET", `/v1/${path}`))),
          );
        if (does !== "crash") continue;
        const commit = desk.store.commit.bind(desk.store);
        desk.store.commit = (writes) =>
          writes[0].put?.sk === "COUNT" ? Promise.reject(new Error("Crash")) : commit(writes);
        await desk.sweep();
        delete desk.store.commit;
      }
      await desk.drain();
      const incidents = Object.fromEntries(
        (await desk.incidents()).map(({ id, count, totals }) => [id, [count, totals]]),
      );
      const grouped = [
        ...Map.groupBy((await desk.get("/v1/attention?limit=500")).body.items, ({ incident }) => incident),
      ];
      const sumOf = (items) => totals(items.flatMap(({ amount }) => amount)).filter(({ amount }) => amount !== "0");
      expect(incidents).toEqual(Object.fromEntries(grouped.map(([id, items]) => [id, [items.length, sumOf(items)]])));
      const whole = (parts) => [
        parts.reduce((sum, { bets }) => sum + bets, 0),
        totals(parts.flatMap(({ maxPayout }) => maxPayout)),
      ];
      expect(whole((await days(desk)).items)).toEqual(whole((await desk.get("/v1/exposure")).body.items));
    };
    await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 20 }), check), {
      seed: 13,
      numRuns: 40,
    });
  });

  it("take in what the release stored, and send nothing for it", async () => {
    const store = new MemoryStore();
    const lines = readFileSync("test/fixtures/format-1.jsonl", "utf8").trim().split("\n");
    await store.putAll(lines.map((line) => toRow(JSON.parse(line))));
    const desk = new BusyDesk({ store, now: NOW + DAY, mts: { unknownTickets: "accept" } });
    await desk.pass(3 * MINUTE);
    expect((await desk.incidents()).map(({ reason }) => reason).sort()).toEqual([
      "lost-by-default",
      "settlement-held",
      "unknown",
    ]);
    expect((await days(desk)).items.map(({ bets }) => bets)).toEqual([3]);
    expect(brief(await desk.awaited())).toContain("later 1");
    expect(desk.received.filter(({ content }) => content.type === "ext-settlement")).toEqual([]);
  });
});

it("finds a ticket, a result key that is only awaited, and a transaction by either id", async () => {
  const desk = new BusyDesk();
  await desk.place("T", bet("10", leg("é")), bet("10", leg("T")));
  const { id } = await desk.settle("20");
  const find = async (q) => (await desk.get(`/v1/search?q=${encodeURIComponent(q)}`)).body.items;
  const transaction = { type: "transaction", transactionId: id, kind: "ext-settlement", ticketId: "T" };
  expect(await find("T")).toEqual([
    { type: "ticket", ticketId: "T" },
    { type: "result", resultKey: "T" },
  ]);
  expect([await find("S-T"), await find(id), await find("e\u0301"), await find("x".repeat(2300))]).toEqual([
    [transaction],
    [transaction],
    [{ type: "result", resultKey: "é" }],
    [],
  ]);
});
