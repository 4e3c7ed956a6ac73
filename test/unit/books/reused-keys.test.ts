import { beforeEach, describe, expect, it } from "vitest";
import { feedLeg, LOST, leg, VOID, WIN } from "../../support/desk.ts";
import { at, DISPUTED, DoubleDesk, EARLIER, FORCE, paid } from "../../support/double.ts";
import { iso, won } from "../../support/feed.ts";
import { bet, boost, DAY, HOUR, MINUTE, NOW } from "../../support/messages.ts";

let desk: DoubleDesk;

const now = () => iso(desk.clock.now());

beforeEach(async () => {
  desk = new DoubleDesk();
  await desk.double();
  await desk.say(WIN, at(0));
});

describe("an open double that won its leg, on a key that is then used again", () => {
  const reopened = { placedFrom: iso(NOW + 10 * MINUTE) };
  const withoutPlacedFrom = {
    "a result": () => ({ result: VOID, at: now() }),
    "a voided window": () => ({ result: VOID, placedUntil: now() }),
    "a deduction": () => ({ deduction: "0.25", placedUntil: now() }),
  };
  beforeEach(() => desk.clock.advance(30 * MINUTE));

  describe.each(Object.keys(withoutPlacedFrom))("and hears %s for the new event without placedFrom", (name) => {
    it.each(["before", "after"])("is held, if that comes %s the new event's own result", async (order) => {
      const statements = [withoutPlacedFrom[name](), { result: LOST, ...reopened }];
      for (const one of order === "before" ? statements : statements.reverse())
        await desk.state({ resultKey: "K", ...one });
      expect(await desk.outcome()).toEqual(DISPUTED);
    });
  });

  it("is listed if the new event's loss has settled it before anything showed that the key was used again", async () => {
    await desk.say(LOST, { at: now() });
    await desk.say(LOST, reopened);
    expect(await desk.outcome()).toEqual({ ...DISPUTED, paid: ["T 0"] });
  });

  it("is paid once a person has forced its own event's result, as the item advises", async () => {
    await desk.say(VOID, { at: now() });
    await desk.say(LOST, reopened);
    expect((await desk.attention())[0].detail).toContain('give that a "placedUntil"');
    await desk.say(WIN, { placedUntil: reopened.placedFrom }, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it("takes a window that ended before betting reopened, however late that is posted", async () => {
    await desk.say(LOST, reopened);
    await desk.clock.advance(3 * DAY);
    await desk.say(VOID, { placedUntil: iso(EARLIER) });
    expect(await desk.outcome()).toEqual(paid("T 30"));
  });
});

describe("a result that changes another", () => {
  it("within a day is a correction, and nobody is asked", async () => {
    await desk.clock.advance(DAY - HOUR);
    await desk.say(VOID, { at: now() });
    expect(await desk.outcome()).toEqual(paid("T 30"));
  });

  it("over a day later counts, and its open bets are listed until a person forces it", async () => {
    await desk.clock.advance(DAY + HOUR);
    await desk.say(VOID, { at: now() });
    expect(await desk.outcome()).toEqual({ ...DISPUTED, paid: ["T 30"] });
    await desk.say(VOID, {}, FORCE);
    expect(await desk.listed()).toEqual([]);
  });

  it("over a day later lists a settled bet only as changed", async () => {
    await desk.outcome();
    await desk.clock.advance(DAY + HOUR);
    await desk.say(VOID, { at: now() });
    expect(await desk.listed()).toEqual(["result-changed 30"]);
    await desk.resettle("30");
    expect(await desk.listed()).toEqual([]);
  });

  it("over a day later lists an old bet that is registered after both", async () => {
    await desk.outcome();
    await desk.clock.advance(DAY + HOUR);
    await desk.say(LOST, { at: now() });
    await desk.register("U", EARLIER, bet("10", leg()));
    expect((await desk.ticket("U")).attention.map(({ reason }) => reason)).toEqual(["result-disputed"]);
  });
});

describe("two equal deductions whose windows end apart", () => {
  const [first, second] = [-30, -10].map((minutes) => ({
    resultKey: "K",
    deduction: "0.25",
    placedUntil: iso(NOW + minutes * MINUTE),
  }));

  it("are both taken, and listed if they came in two calls", async () => {
    await desk.state(first);
    await desk.state(second);
    expect(await desk.outcome()).toEqual({ ...DISPUTED, paid: ["T 45"] });
    await desk.state([first, second], FORCE);
    expect(await desk.listed()).toEqual([]);
  });

  it("are taken once if a person takes the retyped one back", async () => {
    await desk.state(first);
    await desk.state(second);
    await desk.state({ ...first, deduction: "0" }, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 52.5"));
  });

  it("are meant as two if they came in one call", async () => {
    await desk.state([first, second]);
    expect(await desk.outcome()).toEqual(paid("T 45"));
  });
});

describe("a window that seems to be an earlier event's", () => {
  const [older, newer] = [3 * HOUR, 0].map((before) => ({ placedFrom: iso(EARLIER - before) }));
  beforeEach(async () => {
    desk = new DoubleDesk();
    await desk.double();
  });

  it.each([
    [LOST, at(0), ""],
    [VOID, {}, ""],
    [VOID, {}, FORCE],
  ])("disputes the newer one if its %j dates from after that opened (%j%s)", async (result, time, query) => {
    await desk.say(WIN, newer);
    await desk.say(result, { ...older, ...time }, query);
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.say(WIN, newer, FORCE);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it("disputes a win for a bet that was placed in it, after it was voided without an end", async () => {
    await desk.say(VOID, { placedFrom: iso(EARLIER - 2 * MINUTE), at: iso(EARLIER - MINUTE) });
    await desk.say(WIN, { placedFrom: iso(EARLIER - 30 * MINUTE) });
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it("is disputed by the old event's result again, though the new event's window has an end", async () => {
    await desk.say(VOID);
    await desk.say(WIN, { ...newer, placedUntil: iso(NOW) });
    await desk.say(VOID);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });
});

describe("a result on a key that is used again a week later", () => {
  const aWeekLater = async (resultKey) => {
    await desk.clock.advance(7 * DAY);
    await desk.state({ resultKey, result: VOID, at: now() });
    expect((await desk.outcome()).listed).toEqual(["result-disputed"]);
  };
  beforeEach(() => {
    desk = new DoubleDesk();
  });

  it("is questioned for a leg that the feed had settled", async () => {
    await desk.double(feedLeg("K", 1));
    await desk.feed(won());
    await aWeekLater("K");
  });

  it("is questioned for a wrapper whose leg had its result", async () => {
    await desk.double({ ...boost("2.5", leg()), resultKey: "boost-of-the-day" });
    await desk.say(WIN);
    await aWeekLater("boost-of-the-day");
  });
});

describe("a window's win with the same time as the key's own void", () => {
  const statements = [
    { resultKey: "K", result: WIN, placedUntil: iso(NOW), ...at(0) },
    { resultKey: "K", result: VOID, ...at(0) },
  ];
  beforeEach(async () => {
    desk = new DoubleDesk();
    await desk.double();
  });

  it.each([[statements], [statements.toReversed()]])("is disputed if they came in two calls (%#)", async (calls) => {
    for (const statement of calls) await desk.state(statement);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it("is meant as an exception if they came in one", async () => {
    await desk.state(statements);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });
});
