import { beforeEach, describe, expect, it } from "vitest";
import { LOST, leg, VOID, WIN, withoutId } from "../../support/desk.ts";
import { at, DoubleDesk, EARLIER, FORCE } from "../../support/double.ts";
import { cancelled, iso, lost, uncancelled, won } from "../../support/feed.ts";
import { bet, MINUTE, NOW } from "../../support/messages.ts";

let desk: DoubleDesk;

const deduct = (deduction, query) => desk.state({ resultKey: "K", deduction, placedUntil: iso(NOW) }, query);

async function settleByHand(amount) {
  expect(await desk.listed()).toEqual(["settlement-held"]);
  await desk.settle(amount);
  expect(await desk.listed()).toEqual([]);
}

beforeEach(() => {
  desk = new DoubleDesk();
});

describe("a bet that looked late, and that a person settled", () => {
  beforeEach(async () => {
    await desk.register("T", EARLIER, bet("10", leg("K", "5")));
    await desk.say(WIN, at(-65));
    await settleByHand("50");
  });

  it.each([
    ["a deduction covers it", () => deduct("0.25")],
    ["a loss disputes its win", () => desk.say(LOST, at(-65))],
  ])("is listed when %s", async (_, news) => {
    await news();
    expect(await desk.listed()).toEqual(["result-changed"]);
  });

  it.each([
    ["its win is said again", () => desk.say(WIN, at(1))],
    ["a window for other bets is voided", () => desk.say(VOID, { placedFrom: iso(NOW - MINUTE) })],
  ])("stays off the list when %s", async (_, news) => {
    await news();
    expect(await desk.listed()).toEqual([]);
  });
});

describe("a bet without a placement time that a person settled", () => {
  beforeEach(async () => {
    await desk.register("T", null, bet("10", leg("K", "5")));
    await deduct("0.25");
    await desk.say(WIN, at(0));
    await settleByHand("40");
  });

  it("is listed when its deduction changes", async () => {
    await deduct("0.45", FORCE);
    expect(await desk.listed()).toEqual(["result-changed"]);
  });
});

it("lists a bet that a person settled beside a doubtful cancellation, when the feed changes its outcome", async () => {
  await desk.mixed("T");
  await desk.feed(uncancelled({ after: 1 }), cancelled({ end_time: NOW }), won({ after: 2 }));
  await settleByHand("20");
  await desk.feed(lost({ after: 3 }));
  expect(await desk.listed()).toEqual(["result-changed"]);
});

it.each([
  ["K", "L"],
  ["L", "K"],
])("brings a dismissed hold on %s back when %s holds another bet without an id", async (first, second) => {
  await desk.register("T", EARLIER, withoutId(bet("10", leg("K"))), withoutId(bet("10", leg("L"))));
  await desk.state({ resultKey: first, result: WIN, ...at(-65) });
  await desk.dismissAll();
  await desk.state({ resultKey: second, result: WIN, ...at(-65) });
  expect(await desk.listed()).toEqual(["settlement-held"]);
});
