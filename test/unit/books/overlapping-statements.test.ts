import { beforeEach, describe, expect, it } from "vitest";
import { feedLeg, LOST, leg, underR, VOID, WIN } from "../../support/desk.ts";
import { at, DISPUTED, DoubleDesk, EARLIER, FORCE, HELD, paid, UNDECIDED } from "../../support/double.ts";
import { cancelled, iso, lost, market, outcome, rolledBack, settled, uncancelled, won } from "../../support/feed.ts";
import { accumulator, bet, DAY, feedIds, HOUR, MINUTE, NOW, uf } from "../../support/messages.ts";

// In these cases, two statements reach one leg by different ways: a window, a payout modifier or the feed.

const HALF_WIN = { ...WIN, voidFactor: "0.5" };

let desk: DoubleDesk;

beforeEach(() => {
  desk = new DoubleDesk();
});

describe("a window's win", () => {
  const window = { placedFrom: iso(NOW - 2 * HOUR), placedUntil: iso(NOW) };
  beforeEach(() => desk.double());

  it.each([
    ["", DISPUTED],
    [FORCE, { ...DISPUTED, paid: ["T 60"] }],
  ])("that released a late bet is disputed by a correction of the outcome (%s)", async (query, expected) => {
    await desk.say(WIN, at(-120));
    await desk.say(WIN, window, query);
    await desk.say(LOST, at(1));
    expect(await desk.outcome()).toEqual(expected);
  });

  it.each([
    ["forced", {}, FORCE],
    ["dated later", at(1), ""],
  ])("for a new event is disputed by a %s outcome, though that is the old event's again", async (_, more, query) => {
    await desk.say(LOST, at(-120));
    await desk.say(WIN, window);
    await desk.say(LOST, more, query);
    expect(await desk.outcome()).toEqual(DISPUTED);
    expect((await desk.attention())[0].detail).toContain("with the window of the first");
    await desk.say(LOST, window, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 0"));
  });

  it.each([
    ["the old event's, heard before it", [[LOST, at(-120)], "window"], paid("T 60")],
    ["the old event's, heard after it", ["window", [LOST, at(-120)]], paid("T 60")],
    ["the old event's, corrected before it", [[WIN, at(-120)], [LOST, at(-110)], "window"], paid("T 60")],
    ["earlier, and it is meant to differ", [[VOID, at(-5)], "window"], paid("T 60")],
    ["later, and heard after it", ["window", [LOST, at(2)]], DISPUTED],
    ["later, and heard before it", [[VOID, at(2)], "window"], DISPUTED],
    ["disputed after it", [[WIN, at(-120)], "window", [LOST, at(-120)]], DISPUTED],
    ["at a starting price", [[{ ...WIN, odds: "1.5" }, at(-120)], "window"], DISPUTED],
  ])("beside an outcome that is %s", async (_, statements, expected) => {
    for (const one of statements) await (one === "window" ? desk.say(WIN, { ...window, ...at(0) }) : desk.say(...one));
    expect(await desk.outcome()).toEqual(expected);
  });

  it("for a new event is disputed by the old outcome, posted again without a time", async () => {
    await desk.say(VOID);
    await desk.say(WIN, { placedFrom: iso(EARLIER) });
    await desk.say(VOID);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it("that differs from another window's names both, and its advice releases the bet", async () => {
    const other = { placedFrom: iso(NOW - 3 * HOUR), placedUntil: iso(NOW) };
    await desk.state([
      { resultKey: "K", result: WIN, ...window },
      { resultKey: "K", result: LOST, ...other },
    ]);
    expect(await desk.outcome()).toEqual(HELD);
    expect((await desk.attention())[0].detail).toMatch(
      `${other.placedFrom} until ${other.placedUntil}. Force the wrong`,
    );
    await desk.say(UNDECIDED, other, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it("without a time outranks an outcome that was posted before it", async () => {
    await desk.say(VOID);
    await desk.say(WIN, window);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it.each([
    ["says the same", [HALF_WIN, at(-5)], window, paid("T 45")],
    ["says the same, and the bet looks late", [HALF_WIN, at(-120)], window, paid("T 45")],
    ["is an earlier event's", [LOST, at(-120)], { placedFrom: window.placedFrom }, paid("T 45")],
    ["is another part win", [{ ...WIN, voidFactor: "0.25" }, at(-5)], window, HELD],
  ])("that is half void is no Rule 4 if the key's own result %s", async (_, own, bounds, expected) => {
    await desk.say(HALF_WIN, bounds);
    await desk.say(...own);
    expect(await desk.outcome()).toEqual(expected);
  });

  it("that is half void is held for a late bet if it has an end, and its advice releases it", async () => {
    await desk.say(LOST, at(-120));
    await desk.say(HALF_WIN, window);
    expect(await desk.outcome()).toEqual(HELD);
    expect((await desk.attention())[0].detail).toContain("force the window's result again");
    await desk.say(HALF_WIN, window, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 45"));
  });

  it.each([{ odds: "1.5" }, { deadHeatFactor: "0.5" }])(
    "for a new event takes nothing from last week's %j",
    async (part) => {
      await desk.say({ ...WIN, ...part }, at(-7 * 24 * 60));
      await desk.say(part.odds ? WIN : { ...WIN, odds: "2" }, { placedFrom: iso(NOW - DAY) });
      expect(await desk.outcome()).toEqual(paid("T 60"));
    },
  );

  it("does not get round a forced outcome, unless it is forced too", async () => {
    await desk.say(VOID, {}, FORCE);
    await desk.say(WIN, window);
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.say(WIN, window, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it("does not get round a dispute", async () => {
    for (const result of [WIN, LOST]) await desk.say(result, at(0));
    await desk.say(WIN, window);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it("for a new event is not disputed by the forced outcome of the old one", async () => {
    await desk.say(LOST, at(-7 * 24 * 60), FORCE);
    await desk.say(WIN, { placedFrom: iso(NOW - DAY) });
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });
});

describe("what a person takes back by force", () => {
  it("is taken back whatever time they give", async () => {
    await desk.double(feedLeg("K"));
    await desk.feed(won());
    await desk.say(UNDECIDED, at(-2), FORCE);
    expect(await desk.outcome()).toEqual(paid());
    expect((await desk.get("/v1/results/K")).status).toBe(200);
  });

  it.each([
    [{ deduction: "0.25" }, { deduction: "0" }],
    [{ result: VOID }, { result: UNDECIDED }],
  ])("stays away when a source says %j again", async (said, retraction) => {
    const state = (statement, query) => desk.state({ resultKey: "K", placedUntil: iso(NOW), ...statement }, query);
    await desk.double();
    await state({ ...said, ...at(0) });
    await state(retraction, FORCE);
    expect((await state({ ...said, ...at(1) })).items[0].status).toBe("differs");
    await desk.say(WIN);
    expect(await desk.outcome()).toEqual({ paid: ["T 60"], listed: ["result-disputed"] });
  });
});

describe("an earlier event's window that is voided", () => {
  it.each([
    [DAY, "T 60"],
    [30 * MINUTE, "T 30"],
  ])("ends where the next event's begins, if that is over an hour later (%d ms)", async (gap, amount) => {
    await desk.double();
    await desk.say(WIN, { placedFrom: iso(EARLIER) });
    await desk.say(VOID, { placedFrom: iso(EARLIER - gap), at: iso(EARLIER) });
    expect(await desk.outcome()).toEqual(paid(amount));
  });
});

describe("the feed", () => {
  beforeEach(() => desk.double(uf("6")));

  it.each([
    [{}, {}],
    [{ end_time: NOW }, { placedUntil: iso(NOW) }],
  ])("disputes a posted void when it rolls its own cancellation back (%j)", async (bounds, window) => {
    await desk.feed(won({ after: -MINUTE }), cancelled(bounds));
    await desk.state({ ...feedIds(), result: VOID, ...window, ...at(1) });
    expect(await desk.listed()).toEqual([]);
    await desk.feed(uncancelled({ after: 2 * MINUTE, ...bounds }));
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.state({ ...feedIds(), result: VOID, ...window }, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 30"));
  });

  it("disputes the next outcome with a cancellation that a forced undecided took back", async () => {
    await desk.feed(cancelled());
    await desk.state({ ...feedIds(), result: UNDECIDED }, FORCE);
    expect(await desk.outcome()).toEqual(paid());
    await desk.feed(won({ after: 4 * MINUTE }));
    expect(await desk.listed()).toEqual(["result-disputed"]);
    await desk.state({ ...feedIds(), result: WIN }, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 180"));
  });

  it("disputes a window's win that has no time", async () => {
    await desk.feed(lost());
    await desk.state({ ...feedIds(), result: WIN, placedFrom: iso(NOW - DAY) });
    expect(await desk.listed()).toContain("result-disputed");
  });

  it("corrects a message whose timestamp was in the future", async () => {
    await desk.feed(won({ after: 2 * HOUR }));
    await desk.pass(10 * MINUTE);
    await desk.feed(rolledBack({ after: 9 * MINUTE }), lost({ after: 10 * MINUTE }));
    expect(await desk.outcome()).toEqual(paid("T 0"));
  });

  it("leaves a posted starting price in place when it confirms the win", async () => {
    await desk.state({ ...feedIds(), result: { ...WIN, odds: "4.5" } });
    await desk.feed(won({ after: MINUTE }));
    expect(await desk.outcome()).toEqual(paid("T 135"));
  });

  it("names the window that is in doubt, and a statement about that window ends the hold", async () => {
    const window = { start_time: NOW - 2 * HOUR, end_time: NOW };
    await desk.feed(
      cancelled(),
      uncancelled({ after: 1 }),
      cancelled({ after: 2, ...window }),
      uncancelled({ after: 3 }),
      won({ after: 4 }),
    );
    expect(await desk.outcome()).toEqual(HELD);
    const [placedFrom, placedUntil] = Object.values(window).map(iso);
    expect((await desk.attention())[0].detail).toContain(`from ${placedFrom} until ${placedUntil}`);
    await desk.state({ ...feedIds(), result: UNDECIDED, placedFrom, placedUntil }, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 180"));
  });
});

describe("a payout modifier", () => {
  it("does not pay a bet that was placed in a voided window", async () => {
    await desk.place("T", bet("10", underR(leg())));
    await desk.modify(WIN);
    await desk.say(VOID, { placedUntil: iso(desk.clock.now()) });
    expect(await desk.outcome()).toEqual(HELD);
  });

  it("does not pay a group of which a part was placed in a voided window", async () => {
    await desk.place("T", bet("10", underR(accumulator(leg(), leg("L", "3")))));
    await desk.modify(WIN);
    await desk.say(VOID, { placedUntil: iso(desk.clock.now()) });
    expect(await desk.outcome()).toEqual(HELD);
  });

  it("does not hide a window that is voided after the bet was settled", async () => {
    await desk.place("T", bet("10", underR(leg())));
    await desk.modify(WIN);
    await desk.say(WIN);
    await desk.sent();
    await desk.say(VOID, { placedUntil: iso(desk.clock.now()) });
    expect(await desk.outcome()).toEqual({ paid: ["T 20"], listed: ["result-changed"] });
    await desk.resettle("10", { betId: "b0" });
    expect([await desk.owed(), await desk.listed()]).toEqual(["10", []]);
  });

  it("does not keep a settlement going whose window is voided meanwhile", async () => {
    await desk.place("T", bet("10", underR(leg())));
    await desk.modify(WIN);
    await desk.do("/v1/delivery/pause", { reason: "checking" });
    await desk.say(WIN);
    await desk.say(VOID, { placedUntil: iso(desk.clock.now()) });
    await desk.do("/v1/delivery/resume", { reason: "checked" });
    expect(await desk.outcome()).toEqual(HELD);
  });

  it("does not raise a late bet that a person has refunded", async () => {
    await desk.say(LOST, at(-120));
    await desk.place("T", bet("10", underR(leg())));
    await desk.settle("10", { betId: "b0" });
    await desk.modify(WIN);
    expect([await desk.owed(), await desk.listed()]).toEqual(["10", ["correction-needs-rule 20"]]);
  });

  it("does not pay a bet that was placed while a pause kept it from MTS", async () => {
    await desk.place("other", bet("10", underR(leg("other"))));
    await desk.do("/v1/delivery/pause", { reason: "checking" });
    await desk.modify(WIN);
    await desk.pass(10 * MINUTE);
    await desk.place("T", bet("10", underR(leg())));
    await desk.do("/v1/delivery/resume", { reason: "checked" });
    await desk.pass(2 * MINUTE);
    await desk.say(LOST);
    expect(await desk.outcome()).toEqual(HELD);
  });
});

describe("a statement that says the same as an earlier one", () => {
  beforeEach(() => desk.double(feedLeg("K")));

  it("is no repeat once another result has come between", async () => {
    await desk.say(WIN);
    await desk.say(VOID, {}, FORCE);
    await desk.say(UNDECIDED, {}, FORCE);
    expect((await desk.say(WIN)).items[0].status).toBe("replaced");
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it.each([
    [10 * MINUTE, DISPUTED],
    [0, paid("T 30")],
  ])("counts from when it was last said, unless that was a retry (%d ms later)", async (gap, expected) => {
    await desk.say(WIN);
    const between = iso(desk.clock.now());
    await desk.pass(gap);
    expect((await desk.say(WIN)).items[0].status).toBe("unchanged");
    await desk.say(VOID, { at: between });
    expect(await desk.outcome()).toEqual(expected);
  });

  it("is stored though the feed has said the same", async () => {
    await desk.feed(won());
    expect((await desk.say(WIN, at(0))).items[0].status).toBe("stored");
  });
});

describe("the feed's undecided", () => {
  it("does not make a bet late", async () => {
    await desk.double(uf());
    await desk.feed(settled({ after: -2 * HOUR }, market(1, undefined, outcome(2, -1))), won());
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });
});

describe("a late bet that a person has settled", () => {
  beforeEach(async () => {
    await desk.say(WIN, at(-120));
    await desk.double();
    await desk.results({ L: WIN });
    await desk.settle("60");
  });

  it.each([
    ["its result is corrected", { resultKey: "K", result: LOST, ...at(1) }],
    ["its result is taken back", { resultKey: "K", result: UNDECIDED, ...at(1) }],
    ["its other leg is voided", { resultKey: "L", result: VOID, ...at(1) }],
    ["its other leg gets a deduction", { resultKey: "L", deduction: "0.5", placedUntil: iso(NOW) }],
  ])("is listed when %s, until it is resettled", async (_, statement) => {
    await desk.pass(MINUTE);
    await desk.state({ ...statement, ...at(2) });
    expect(await desk.listed()).toEqual(["result-changed"]);
    await desk.resettle("10");
    expect(await desk.listed()).toEqual([]);
  });

  it("is not listed when its result is only repeated", async () => {
    await desk.say(WIN, at(1));
    expect(await desk.listed()).toEqual([]);
  });
});

it("lists a bet that was settled before any result only while a result is in doubt", async () => {
  await desk.double();
  await desk.settle("60");
  await desk.results({ L: WIN });
  await desk.say(WIN, at(-120));
  expect(await desk.listed()).toEqual(["result-changed"]);
  await desk.say(UNDECIDED, at(0));
  expect(await desk.listed()).toEqual([]);
});

describe("a settle delay", () => {
  it("is not started again by the same result", async () => {
    desk = new DoubleDesk({ settleDelaySeconds: 300 });
    await desk.mixed("T");
    for (const minutes of [0, 2, 4]) {
      await desk.feed(won({ after: minutes * MINUTE }));
      await desk.pass(2 * MINUTE);
    }
    expect(await desk.paid()).toEqual(["T 20"]);
  });
});
