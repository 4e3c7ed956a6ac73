import { describe, expect, it } from "vitest";
import { FeedDesk, market, outcome, settled } from "../../support/feed.ts";

const eachWay = (result, place) => [outcome(2, result, { each_way_result: place })];
const inMarket = (outcomes) => market(1, undefined, ...outcomes);
const leftToUs = (result) => `<market id="1" void_reason="15">${outcome(2, result)}</market>`;

describe.each([
  ["an each-way win to a loss", inMarket(eachWay(1, "winner_place")), inMarket(eachWay(0, "winner_place"))],
  ["an each-way win to a place", inMarket(eachWay(1, "winner_place")), inMarket(eachWay(1, "place"))],
  ["a win that is left to us to a loss", leftToUs(1), leftToUs(0)],
  [
    "two ways to two others",
    inMarket([outcome(2, 1), outcome(2, 0)]),
    inMarket([outcome(2, 0), outcome(2, 0, { void_factor: "1" })]),
  ],
])("a bet that a person settled, whose result the feed changes from %s", (_, first, second) => {
  async function settledByHand() {
    const desk = new FeedDesk();
    await desk.mixed("T");
    await desk.feed(settled({}, first));
    await desk.settle("15");
    return desk;
  }

  it("is listed", async () => {
    const desk = await settledByHand();
    await desk.feed(settled({ after: 1000 }, second));
    expect(await desk.listed()).toEqual(["result-changed"]);
  });

  it("is not listed if the feed only says the first again", async () => {
    const desk = await settledByHand();
    await desk.feed(settled({ after: 1000 }, first));
    expect(await desk.listed()).toEqual([]);
  });
});
