import { beforeEach, describe, expect, it } from "vitest";
import { feedLeg, LOST, VOID, WIN } from "../../support/desk.ts";
import { at, DISPUTED, DoubleDesk, EARLIER, FORCE, HELD, paid } from "../../support/double.ts";
import { iso, lost, won } from "../../support/feed.ts";
import { bet, external, feedIds, MINUTE, NOW } from "../../support/messages.ts";

let desk: DoubleDesk;

const byIds = (statement, query = "", match = 1) => desk.state({ ...feedIds(match), ...statement }, query);

beforeEach(() => {
  desk = new DoubleDesk();
});

describe("a Sportradar leg with a key of its own", () => {
  const window = { placedUntil: iso(NOW) };
  beforeEach(() => desk.double(feedLeg("K", 1)));

  it.each([
    ["a deduction", { deduction: "0.25", ...window }, "", "T 52.5"],
    ["a voided window", { result: VOID, ...window }, "", "T 30"],
    ["a forced result", { result: LOST }, FORCE, "T 0"],
  ])("takes %s that is posted by its ids, beside the feed's win", async (_, statement, query, amount) => {
    await desk.feed(won());
    await byIds(statement, query);
    expect(await desk.outcome()).toEqual(paid(amount));
  });

  it("is settled by a result that is posted by its ids alone", async () => {
    await byIds({ result: WIN });
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it("takes a deduction once, though it is posted under both names", async () => {
    await byIds({ deduction: "0.25", ...window });
    await desk.state({ resultKey: "K", deduction: "0.25", ...window });
    await desk.say(WIN);
    expect(await desk.outcome()).toEqual(paid("T 52.5"));
  });

  describe.each(["its key", "its ids"])("that hears first under %s", (first) => {
    const hear = async (ofKey, ofIds) => {
      const calls = [() => desk.say(WIN, ofKey), () => byIds({ result: VOID, ...ofIds })];
      for (const call of first === "its key" ? calls : calls.reverse()) await call();
    };

    it("takes the later of two results", async () => {
      await hear(at(-10), at(-5));
      expect(await desk.outcome()).toEqual(paid("T 30"));
    });

    it("is disputed if the times cannot tell, until a person forces either", async () => {
      await hear({}, {});
      expect(await desk.outcome()).toEqual(DISPUTED);
      await byIds({ result: WIN }, FORCE);
      expect(await desk.outcome()).toEqual(paid("T 60"));
    });
  });

  it("is listed once it is settled, if a deduction then comes by its ids", async () => {
    await desk.say(WIN);
    await desk.outcome();
    await byIds({ deduction: "0.25", ...window });
    expect(await desk.listed()).toEqual(["result-changed 52.5"]);
  });
});

describe("two Sportradar legs that share a key", () => {
  beforeEach(() =>
    desk.register("T", EARLIER, bet("10", feedLeg("K", 1), feedLeg("K", 2), external("3", { resultKey: "L" }))),
  );

  it.each([1, 2])("are held if only leg %s gets a deduction, by its ids", async (match) => {
    await desk.say(WIN);
    await byIds({ deduction: "0.25", placedUntil: iso(NOW) }, "", match);
    expect(await desk.outcome()).toEqual(HELD);
  });

  it("are settled by their key if what comes by ids agrees with it", async () => {
    await desk.say(WIN);
    await byIds({ result: WIN });
    expect(await desk.outcome()).toEqual(paid("T 120"));
  });
});

describe("a posted correction of the feed's win", () => {
  beforeEach(async () => {
    await desk.double(feedLeg("K", 1));
    await desk.feed(won({ after: -10 * MINUTE }));
    await desk.say(VOID, at(-5));
  });

  it.each([3, 1])("is not undone in silence when producer %d sends that win again", async (product) => {
    await desk.feed(won({ product }));
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.say(VOID, {}, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 30"));
  });

  it("gives way to a new result from the feed", async () => {
    await desk.feed(lost());
    expect(await desk.outcome()).toEqual(paid("T 0"));
  });
});
