import { beforeEach, describe, expect, it } from "vitest";
import { keptForAPerson, laterModifiers } from "../../../functions/domain/books/modifier-corrections.ts";
import { feedLeg, LOST, leg, underR, WIN, withoutId } from "../../support/desk.ts";
import { B0, cashesOut, LenientDesk, settles } from "../../support/lenient-desk.ts";
import { bet, customBet, eur, system } from "../../support/messages.ts";
import { confirming, summary, ticketWith } from "../../support/ticket-states.ts";

const HALF = { ...B0, percentage: "0.5" };

let desk: LenientDesk;
beforeEach(() => {
  desk = new LenientDesk();
});

describe("a double of 10 at 2 x 2 that MTS says has lost on its Sportradar leg", () => {
  const withSportradarLegModified = () => bet("10", underR(feedLeg("F", 1)), leg());

  async function loseAndModify(results, scope = B0) {
    await desk.rejected(settles("0", scope), -207);
    await desk.results(results);
    await desk.modify(WIN);
  }

  it.each(["remainder-only", "including-paid"])(
    "is corrected to 40 by a modifier that wins that leg, under %s",
    async (partials) => {
      desk.setRules({ partials });
      await desk.register(withSportradarLegModified());
      await loseAndModify({ F: LOST, K: WIN });
      expect(await desk.owed()).toBe("40");
    },
  );

  it("gets 20 on top of the 8 for which half was cashed out", async () => {
    await desk.register(withSportradarLegModified());
    await desk.accepted(cashesOut("8", HALF));
    await loseAndModify({ F: LOST, K: WIN });
    expect(await desk.owed()).toBe("28");
  });

  it("is listed, and not corrected, after a modifier that wins its external leg", async () => {
    await desk.register(bet("10", feedLeg("F", 1), underR(leg())));
    await loseAndModify({ F: WIN, K: LOST });
    expect((await desk.ticket("T")).booked).toEqual([]);
    expect(await desk.listed()).toEqual(["result-changed 40"]);
  });

  it("is listed, and not corrected, if it shares its amount with another bet that has no id", async () => {
    await desk.register(withoutId(withSportradarLegModified()), withoutId(bet("10", feedLeg("G", 2))));
    await loseAndModify({ F: LOST, K: WIN }, {});
    expect((await desk.ticket("T")).booked).toEqual([]);
    expect(await desk.listed()).toEqual(["result-changed 40"]);
  });
});

describe("a winner of 10 at 2 that is boosted to odds of 3 after it was settled", () => {
  it("is corrected to 30 though it has no id, if it is alone on its ticket", async () => {
    await desk.register(withoutId(bet("10", underR(leg()))));
    await desk.results({ K: WIN });
    await desk.modify("3");
    expect(await desk.owed()).toBe("30");
  });

  it("is corrected from 18 to 23 if its settlement included the 8 for which half was cashed out", async () => {
    desk.setRules({ partials: "including-paid" });
    await desk.register(bet("10", underR(leg())));
    await desk.accepted(cashesOut("8", HALF));
    await desk.results({ K: WIN });
    await desk.modify("3");
    expect(await desk.sent()).toEqual(["18"]);
    expect(await desk.owed()).toBe("23");
  });
});

describe("a Sportradar bet of 10 at 2 that is boosted to odds of 3", () => {
  beforeEach(() => desk.register(bet("10", underR(feedLeg("F", 1))), bet("10", leg())));
  const corrections = async () => (await desk.history("T", "bet-corrected")).map(({ difference }) => difference);

  it("books nothing if the boost came before its result", async () => {
    await desk.modify("3");
    await desk.results({ F: WIN });
    await desk.results({ K: LOST });
    expect(await corrections()).toEqual([]);
  });

  it("books its 10 once, though the ticket is reconciled again", async () => {
    await desk.results({ F: WIN });
    await desk.modify("3");
    await desk.results({ K: LOST });
    expect(await corrections()).toEqual([eur("10")]);
  });
});

it("takes a boost's gain off a Sportradar system bet that is open again, though the boosted line stands", async () => {
  await desk.register(bet("20", system([1], underR(feedLeg("F", 1)), feedLeg("G", 2))));
  await desk.results({ F: WIN, G: LOST });
  await desk.modify("3");
  await desk.force({ G: { type: "undecided" } });
  const entries = await desk.history("T", "bet-corrected");
  expect(entries.map(({ difference }) => difference)).toEqual([eur("10"), eur("-10")]);
});

it("overturns a -207 with a modifier that wins the lost part of a custom bet", async () => {
  await desk.register(bet("10", customBet("3", underR(feedLeg("F", 1)), feedLeg("G", 1)), leg()));
  await desk.rejected(settles("0", B0), -207);
  await desk.results({ F: LOST, G: WIN, K: WIN });
  await desk.modify(WIN);
  expect(await desk.owed()).toBe("60");
});

describe("a payout modifier that MTS received", () => {
  const laterOf = (ticket, ...times) =>
    laterModifiers(ticket, 0, { modifiers: times.map((receivedAt) => ({ receivedAt })) }).map((one) => one.receivedAt);

  it("at the moment when the settlement was submitted is a correction", () => {
    expect(laterOf(confirming(ticketWith({}), summary(1, "settlement", "20", { ...B0, at: 50 })), 49, 50)).toEqual([
      50,
    ]);
  });

  it("at the moment of the default loss is part of that amount", () => {
    expect(laterOf(ticketWith({ status: "lost-by-default", closedAt: 50 }), 50, 51)).toEqual([51]);
  });
});

describe("a held correction", () => {
  const KNOWN = { type: "known", payout: eur("30"), gain: eur("10"), at: 50 };
  const HELD = { ...KNOWN, type: "suggested", assumptions: [{ code: "rule-not-set", rule: "freeStakes" }] };

  it("is booked when a new result makes its amount known", () => {
    expect(keptForAPerson({ pendingCorrection: HELD, revisions: { rK: 1 } }, { rK: 2 }, KNOWN)).toEqual(KNOWN);
  });

  it("keeps its own reason while its rule is not set", () => {
    expect(keptForAPerson({ pendingCorrection: HELD, revisions: { rK: 1 } }, { rK: 1 }, HELD)).toEqual(HELD);
  });

  it("stays with a person if the first release held it, which kept no revisions", () => {
    expect(keptForAPerson({ pendingCorrection: { ...HELD, at: 0 } }, { rK: 1 }, KNOWN).type).toBe("suggested");
  });
});
