import { beforeEach, describe, expect, it } from "vitest";
import { LOST, leg, VOID, WIN } from "../../support/desk.ts";
import { at, DISPUTED, DoubleDesk, EARLIER, paid } from "../../support/double.ts";
import { cancelled, uncancelled } from "../../support/feed.ts";
import { accumulator, bet, boost, external, uf } from "../../support/messages.ts";

const DEAD_HEAT = { ...WIN, deadHeatFactor: "1/2" };

let desk: DoubleDesk;

const register = (part) =>
  desk.register("T", EARLIER, bet("10", { ...accumulator(part, external("3")), resultKey: "G" }));

beforeEach(() => {
  desk = new DoubleDesk();
});

describe("a group whose result rested on one of its parts", () => {
  it.each([VOID, DEAD_HEAT])("is disputed when that part's %j is corrected to a win", async (result) => {
    await register(leg());
    await desk.say(result, at(-2));
    await desk.results({ G: result });
    expect(await desk.listed()).toEqual([]);
    await desk.say(WIN, at(-1));
    expect(await desk.listed()).toEqual(["result-disputed"]);
  });

  it("is disputed when the feed rolls back that part's cancellation", async () => {
    await register(uf());
    await desk.feed(cancelled());
    await desk.results({ G: VOID });
    expect(await desk.listed()).toEqual([]);
    await desk.feed(uncancelled({ after: 1 }));
    expect(await desk.listed()).toEqual(["result-disputed"]);
  });
});

describe("a boost that is posted as a win around a leg that lost", () => {
  beforeEach(() => desk.register("T", EARLIER, bet("10", { ...boost("6", leg()), resultKey: "G" })));

  it.each([
    ["without times", {}],
    ["with the same time", at(0)],
  ])("in one call, %s, is disputed", async (_, time) => {
    await desk.state([
      { resultKey: "K", result: LOST, ...time },
      { resultKey: "G", result: WIN, ...time },
    ]);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });
});

it("lets a boost's result stand over an earlier one of the leg inside", async () => {
  await desk.register("T", EARLIER, bet("10", { ...boost("6", leg()), resultKey: "G" }));
  await desk.state([
    { resultKey: "K", result: LOST, ...at(-1) },
    { resultKey: "G", result: WIN, ...at(0) },
  ]);
  expect(await desk.outcome()).toEqual(paid("T 60"));
});
