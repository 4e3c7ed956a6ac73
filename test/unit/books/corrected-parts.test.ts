import { beforeEach, describe, expect, it } from "vitest";
import { leg, VOID, WIN } from "../../support/desk.ts";
import { at, DoubleDesk, EARLIER } from "../../support/double.ts";
import { cancelled, uncancelled } from "../../support/feed.ts";
import { accumulator, bet, external, uf } from "../../support/messages.ts";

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
