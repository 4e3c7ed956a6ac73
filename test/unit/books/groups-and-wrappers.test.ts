import { beforeEach, describe, expect, it } from "vitest";
import { feedLeg, LOST, leg, underR, VOID, WIN } from "../../support/desk.ts";
import { at, DISPUTED, DoubleDesk, EARLIER, FORCE, HELD, paid, UNDECIDED } from "../../support/double.ts";
import { cancelled, iso, lost, won } from "../../support/feed.ts";
import { accumulator, bet, boost, MINUTE, NOW, system, uf } from "../../support/messages.ts";

// In these cases, a group's or a wrapper's result meets those of the legs inside it.

let desk: DoubleDesk;

beforeEach(() => {
  desk = new DoubleDesk();
});

describe("a result that is posted for a group", () => {
  const group = (make = accumulator) => ({ ...make(leg("K", "5"), leg("other")), resultKey: "G" });

  it.each([
    ["has lost", { result: LOST }],
    ["is tied", { result: { ...WIN, deadHeatFactor: "0.5" } }],
    ["is half void", { result: { ...WIN, voidFactor: "0.5" } }],
    ["has a lower starting price", { result: { ...WIN, odds: "4" } }],
    ["is in a voided window", { result: VOID, placedUntil: iso(NOW) }],
    ["has a deduction", { deduction: "0.25", placedUntil: iso(NOW) }],
    ["was placed late", { result: WIN, ...at(-120) }],
  ])("is disputed if it is a win and a part %s, until it is forced", async (_, statement) => {
    await desk.double(group());
    await desk.state([
      { resultKey: "G", result: WIN },
      { resultKey: "K", ...statement },
    ]);
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.force({ G: WIN });
    expect(await desk.outcome()).toEqual(paid("T 300"));
  });

  it.each([
    [{ G: WIN, K: WIN }, paid("T 300")],
    [{ G: { ...WIN, deadHeatFactor: "0.5" }, K: { ...WIN, deadHeatFactor: "0.5" }, other: WIN }, paid("T 150")],
    [{ G: LOST, K: WIN }, paid("T 0")],
    [{ G: LOST, K: WIN, other: WIN }, DISPUTED],
    [{ G: LOST, K: VOID, other: VOID }, DISPUTED],
    [{ G: VOID, K: VOID, other: WIN }, paid("T 30")],
    [{ G: VOID, K: LOST }, DISPUTED],
    [{ G: VOID, K: WIN, other: WIN }, DISPUTED],
  ])("is weighed against what its parts can pay: %j", async (results, expected) => {
    await desk.double(group());
    await desk.results(results);
    expect(await desk.outcome()).toEqual(expected);
  });

  it("is disputed if it would pay every line of a system of which a part has lost", async () => {
    await desk.double(group((...legs) => system([1], ...legs)));
    await desk.results({ L: WIN, G: WIN, K: LOST, other: WIN });
    expect(await desk.outcome()).toEqual(DISPUTED);
    expect((await desk.attention())[0].detail).toContain(
      "its parts say otherwise. On the second, it would return 30 EUR",
    );
  });

  it.each([
    ["is disputed", [LOST, at(0)]],
    ["is taken back", [UNDECIDED, at(1)]],
  ])("is disputed by a part whose win %s", async (_, statement) => {
    await desk.double(group());
    await desk.say(WIN, at(0));
    await desk.results({ G: WIN });
    await desk.say(...statement);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it.each([
    [{}, ["result-disputed"]],
    [{ other: LOST }, []],
  ])("that has lost is disputed once its only lost part is corrected (%j)", async (more, listed) => {
    await desk.double(group());
    await desk.say(LOST, at(0));
    await desk.results({ G: LOST, ...more });
    await desk.say(WIN, at(1));
    expect(await desk.outcome()).toEqual({ paid: ["T 0"], listed });
  });

  it.each([
    ["corrects", () => won({ after: MINUTE })],
    ["cancels", () => cancelled({ after: MINUTE })],
  ])("that has lost is disputed when the feed %s its only lost part", async (_, message) => {
    await desk.double({ ...accumulator(uf(), leg("other")), resultKey: "G" });
    await desk.feed(lost());
    await desk.results({ G: LOST });
    await desk.feed(message());
    expect(await desk.outcome()).toEqual({ ...DISPUTED, paid: ["T 0"] });
  });

  it("that has lost is disputed if its only lost part was placed in a voided window", async () => {
    await desk.double(group());
    await desk.say(VOID, { placedUntil: iso(NOW) });
    await desk.results({ K: LOST, G: LOST });
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it.each([
    [WIN, { G: LOST, K: LOST, other: WIN }, DISPUTED],
    [WIN, { G: LOST }, DISPUTED],
    [WIN, { G: LOST, other: LOST }, paid("T 0")],
    [WIN, { G: WIN }, paid("T 40")],
    ["3", { G: WIN }, DISPUTED],
  ])("is weighed against a payout modifier of %j on one of its parts: %j", async (offer, results, expected) => {
    await desk.place("T", bet("10", { ...accumulator(underR(leg()), leg("other")), resultKey: "G" }));
    await desk.modify(offer);
    await desk.results(results);
    expect(await desk.outcome()).toEqual(expected);
  });

  it("is not disputed by its parts if it is a voided window", async () => {
    await desk.double(group());
    await desk.state({ resultKey: "G", result: VOID, placedUntil: iso(NOW) });
    await desk.results({ K: WIN, other: WIN });
    expect(await desk.outcome()).toEqual(paid("T 30"));
  });

  it("is disputed by a part that is voided after it was forced", async () => {
    await desk.double(group());
    await desk.force({ G: WIN });
    await desk.say(VOID, { placedUntil: iso(NOW) });
    expect(await desk.outcome()).toEqual({ ...DISPUTED, paid: ["T 300"] });
  });

  it("is awaited, and not dropped, if the group has a deduction", async () => {
    await desk.double(group());
    await desk.state({ resultKey: "G", deduction: "0.25", placedUntil: iso(NOW) });
    await desk.results({ K: WIN, other: WIN });
    expect(await desk.outcome()).toEqual(HELD);
  });
});

describe("a wrapper's key", () => {
  beforeEach(() => desk.double({ ...boost("3", leg()), resultKey: "W" }));

  it("is disputed by what a person forces on the leg inside, until it is forced itself", async () => {
    await desk.results({ W: WIN });
    await desk.force({ K: LOST });
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.force({ W: WIN });
    expect(await desk.outcome()).toEqual(paid("T 90"));
  });

  it.each([
    [{ W: WIN }, { K: VOID }, DISPUTED],
    [{ W: WIN }, { K: UNDECIDED }, paid("T 90")],
    [{ K: VOID }, { W: WIN }, DISPUTED],
    [{ K: { ...WIN, odds: "1.5" } }, { W: WIN }, DISPUTED],
  ])(
    "without a time is disputed by another result of the leg inside, in either order: %j, then %j",
    async (first, second, expected) => {
      await desk.results(first);
      await desk.results(second);
      expect(await desk.outcome()).toEqual(expected);
    },
  );

  it("is disputed when the same result of the leg inside is taken back", async () => {
    await desk.results({ K: WIN, W: WIN });
    await desk.say(UNDECIDED, at(1));
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it("does not release a bet that is late by the leg's own result", async () => {
    await desk.say(WIN, at(-120));
    await desk.results({ W: WIN });
    expect(await desk.outcome()).toEqual(HELD);
  });
});

describe("a bet with two disputed legs", () => {
  it("is held if one of them has not been forced", async () => {
    desk = new DoubleDesk({ settleDelaySeconds: 60 });
    await desk.double();
    await desk.say(VOID, {}, FORCE);
    await desk.say(WIN, at(1));
    await desk.state([WIN, VOID].map((result) => ({ resultKey: "L", result, ...at(0) })));
    expect([await desk.paid(), await desk.listed()]).toEqual([[], ["result-disputed"]]);
  });

  it("is held if a person has forced both a wrapper and, later, the leg inside", async () => {
    await desk.double({ ...boost("3", leg()), resultKey: "W" });
    await desk.force({ W: WIN });
    await desk.force({ K: VOID });
    expect(await desk.outcome()).toEqual(DISPUTED);
  });
});

describe("two Sportradar legs that were given one key", () => {
  it("are held, and not both decided by the feed's word on one", async () => {
    await desk.register("T", EARLIER, bet("10", feedLeg("K"), feedLeg("K", 2), leg("L", "3")));
    await desk.feed(won());
    expect(await desk.outcome()).toEqual(HELD);
    await desk.say(LOST, {}, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 0"));
  });
});
