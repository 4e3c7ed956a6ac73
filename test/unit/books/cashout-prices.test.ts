import { beforeEach, describe, expect, it } from "vitest";
import { LOST, leg, VOID, WIN } from "../../support/desk.ts";
import { at, EARLIER, FORCE } from "../../support/double.ts";
import { FeedDesk, lost, rolledBack, won } from "../../support/feed.ts";
import { bet, cashout, MINUTE, uf } from "../../support/messages.ts";

const MISPRICED = ["cashout-mispriced"];

let desk: FeedDesk;

/** The delay keeps the gateway from settling a bet before its cash-out comes. */
const deskWith = (settings = {}) =>
  new FeedDesk({ settleDelaySeconds: 3600, payoutRules: { partials: "remainder-only" }, ...settings });
const say = (result, minutes, resultKey = "K") => desk.state({ resultKey, result, ...at(minutes) });
const cashOut = (amount, more, query = "") => desk.do(`/v1/cashouts${query}`, cashout("T", amount, more));

beforeEach(() => {
  desk = deskWith();
});

describe("a cash-out of a double of 10 at 2 x 3", () => {
  beforeEach(() => desk.register("T", EARLIER, bet("10", leg(), leg("L", "3"))));

  it.each([
    [LOST, "15", {}, MISPRICED],
    [VOID, "30", {}, []],
    [VOID, "30.02", {}, MISPRICED],
    [VOID, "15", { percentage: "0.5" }, []],
    [VOID, "16", { percentage: "0.5" }, MISPRICED],
    [WIN, "55", {}, []],
  ])("whose first leg was %j, for %s %j, lists %j in either order", async (result, amount, more, listed) => {
    await say(result, -10);
    await cashOut(amount, more);
    expect(await desk.listed()).toEqual(listed);

    desk = deskWith();
    await desk.register("T", EARLIER, bet("10", leg(), leg("L", "3")));
    await cashOut(amount, more);
    await say(result, -10);
    expect(await desk.listed()).toEqual(listed);
  });

  it("is stored and booked all the same, and its answer warns", async () => {
    await say(LOST, -10);
    expect((await cashOut("15")).warnings).toEqual([
      {
        code: "differs-from-due",
        detail:
          "For the stake between the shares 0 and 1, the cash-out adds 15 EUR. That stake was worth at most 0 EUR by then.",
      },
    ]);
    expect(await desk.owed()).toBe("15");
  });

  it.each([
    ["inform", []],
    ["placement", MISPRICED],
  ])("as an %s, two minutes after the loss, lists %j", async (type, listed) => {
    await say(LOST, -2);
    await cashOut("15", { type });
    expect(await desk.listed()).toEqual(listed);
  });

  it("is not questioned by a result that dates from after it", async () => {
    await cashOut("15", { type: "placement" });
    await desk.clock.advance(10 * MINUTE);
    await say(LOST, 5);
    expect(await desk.listed()).toEqual([]);
  });

  it("is not questioned when the win that it was priced on is corrected afterwards", async () => {
    await say(WIN, -10);
    await cashOut("25");
    await desk.clock.advance(10 * MINUTE);
    await say(LOST, 5);
    expect(await desk.listed()).toEqual([]);
  });

  it.each([
    [VOID, LOST],
    [
      { ...WIN, deadHeatFactor: "1/2" },
      { ...WIN, deadHeatFactor: "1/3" },
    ],
  ])("stays listed when %j is corrected to %j, which is worth less", async (first, second) => {
    await say(first, -10);
    await cashOut("45");
    await desk.clock.advance(10 * MINUTE);
    await say(second, 5);
    expect(await desk.listed()).toEqual(MISPRICED);
  });

  it("is judged on its own step, and not on the steps that came before the result", async () => {
    await cashOut("20", { percentage: "0.5" });
    await desk.clock.advance(20 * MINUTE);
    await say(VOID, 5);
    await cashOut("35");
    expect(await desk.listed()).toEqual([]);
  });

  it("stays listed when a fair step follows", async () => {
    await say(VOID, -10);
    await cashOut("20", { percentage: "0.5" });
    await cashOut("25");
    expect(await desk.listed()).toEqual(MISPRICED);
  });

  it.each([{}, { percentage: "0.5" }])("%j leaves the list when its amount is put right", async (more) => {
    await say(VOID, -10);
    await cashOut("31", more, FORCE);
    desk.script = [{ type: "cashout-inform-reply", status: "accepted", code: 0 }];
    await cashOut("15", more, FORCE);
    expect(await desk.listed()).toEqual([]);
  });

  it("leaves the list when the loss is corrected to a win", async () => {
    await say(LOST, -10);
    await cashOut("15");
    await say(WIN, -9);
    expect(await desk.listed()).toEqual([]);
  });
});

it("refuses a cash-out placement on a known loser under strictAmounts", async () => {
  desk = deskWith({ strictAmounts: true });
  await desk.register("T", EARLIER, bet("10", leg()));
  await say(LOST, -1);
  expect((await cashOut("15", { type: "placement" })).code).toBe("differs-from-due");
});

it("lets a bettor take less for one bet than it has won", async () => {
  await desk.register("T", EARLIER, bet("10", leg()));
  await say(WIN, -10);
  await cashOut("15");
  expect(await desk.listed()).toEqual([]);
});

it.each([
  ["30", MISPRICED],
  ["40", []],
])("lists a ticket's cash-out of %s beside two winners of 20 as %j", async (amount, listed) => {
  await desk.register("T", EARLIER, bet("10", leg()), bet("10", leg("L")));
  await say(WIN, -10);
  await say(WIN, -10, "L");
  await cashOut(amount);
  expect(await desk.listed()).toEqual(listed);
});

describe("a cash-out after the feed's live word of a loss", () => {
  beforeEach(async () => {
    await desk.register("T", EARLIER, bet("10", uf(), leg("L", "3")));
    await desk.feed(lost({ certainty: 1, after: -20 * MINUTE }));
    expect((await cashOut("25")).warnings).toHaveLength(1);
    await desk.clock.advance(10 * MINUTE);
  });

  it.each([
    ["says no more", [], MISPRICED],
    ["confirms the loss", [lost({ after: MINUTE })], MISPRICED],
    ["rolls it back and says it again", [rolledBack({ after: MINUTE }), lost({ after: 2 * MINUTE })], MISPRICED],
    ["confirms a win", [won({ after: MINUTE })], []],
  ])("when the feed %s", async (_, messages, listed) => {
    await desk.feed(...messages);
    expect(await desk.listed()).toEqual(listed);
  });
});
