import { beforeEach, describe, expect, it } from "vitest";
import { Desk, LOST, leg, underR, VOID, WIN, withoutId } from "../../support/desk.ts";
import { iso } from "../../support/feed.ts";
import { bet, cashout, HOUR, MINUTE, NOW, system, ticket } from "../../support/messages.ts";

// The ticket has a winner of 500, and a bet that is still running and can return 30.

const BETS = [bet("100", leg("A", "5")), bet("10", leg("B", "3"))];
const DELAYED = { settleDelaySeconds: 600 };

let desk: Desk;
async function place(settings, bets = BETS) {
  desk = new Desk({ settings: { payoutRules: { partials: "remainder-only" }, ...settings } });
  await desk.place("T", ...bets);
}
async function afterTheFirstResult(settings, result = WIN, bets = BETS) {
  await place(settings, bets);
  await desk.results({ A: result });
}
const inform = (amount, more) => desk.asPlatform("/v1/cashouts", cashout("T", amount, more));
const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);

describe("a ticket's cash-out that finds a winner unsettled", () => {
  it("is listed, with a warning, until a person states the ticket's total", async () => {
    await afterTheFirstResult(DELAYED);
    expect(codes(await inform("12"))).toEqual(["differs-from-due"]);
    expect(await desk.attention()).toMatchObject([
      { reason: "cashout-unclear", betId: "b0", amount: [{ amount: "500" }] },
    ]);
    await desk.resettle("512", { betId: undefined });
    expect([await desk.owed(), await desk.listed()]).toEqual(["512", []]);
  });

  it("stays listed after the gateway has settled the half that is left", async () => {
    await afterTheFirstResult(DELAYED);
    await inform("6", { percentage: "0.5" });
    await desk.pass(15 * MINUTE);
    expect([await desk.sent(), await desk.listed()]).toEqual([["250"], ["cashout-unclear"]]);
    await desk.resettle("500", { betId: "b0" });
    // MTS holds half of the bet as cashed out, so that is more than the rest can return there.
    expect([await desk.owed(), await desk.listed()]).toEqual(["506", ["above-maximum"]]);
  });

  it.each([
    ["499", {}],
    ["49", { percentage: "0.1" }],
  ])("is listed if it is too much for the other bet, but less than the winner: %s", async (amount, more) => {
    await afterTheFirstResult(DELAYED);
    await inform(amount, more);
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it("is listed if it is enough for the winner, but could be for the other bet alone", async () => {
    await afterTheFirstResult(DELAYED, WIN, [BETS[0], bet("10", leg("B", "100"))]);
    await inform("600");
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it("is listed though the other bet has just been settled", async () => {
    await afterTheFirstResult(DELAYED);
    await desk.settle("0", { betId: "b1" });
    await inform("12");
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it("is listed if the winner is only sure of a part, by a payout modifier", async () => {
    await place({}, [bet("100", underR(leg("A", "5"))), BETS[1]]);
    await desk.modify(WIN);
    await inform("12");
    expect(await desk.attention()).toMatchObject([{ reason: "cashout-unclear", amount: [{ amount: "500" }] }]);
  });

  it("stays listed when its result changes, or a later step is large enough", async () => {
    await afterTheFirstResult(DELAYED);
    await inform("6", { percentage: "0.5" });
    await inform("270");
    await desk.pass(MINUTE);
    const window = { resultKey: "A", result: VOID, placedUntil: iso(desk.clock.now()) };
    await desk.do("/v1/results", { results: [window] });
    expect(await desk.listed()).toEqual(["cashout-unclear", "cashout-mispriced"]);
  });

  it("is listed if the bets have no ids, so that the winner waits for the other", async () => {
    await afterTheFirstResult({}, WIN, BETS.map(withoutId));
    await inform("12");
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it("stays away once it is dismissed", async () => {
    await afterTheFirstResult(DELAYED);
    await inform("6", { percentage: "0.5" });
    await desk.dismissAll();
    await desk.pass(15 * MINUTE);
    await desk.results({ B: WIN });
    await desk.pass(15 * MINUTE);
    expect([await desk.sent(), await desk.listed()]).toEqual([["250", "15"], []]);
  });

  it.each([
    ["is enough for the winner, and too much for the other bet", "500", {}, WIN],
    ["is that for a tenth", "50", { percentage: "0.1" }, WIN],
    ["names the other bet", "12", { betId: "b1" }, WIN],
    ["finds a loser", "12", {}, LOST],
  ])("is not listed if it %s", async (_, amount, more, result) => {
    await afterTheFirstResult(DELAYED, result);
    expect([codes(await inform(amount, more)), await desk.listed()]).toEqual([[], []]);
  });
});

describe("a ticket's cash-out that comes before a winner's result", () => {
  const minutesAgo = (minutes) => iso(desk.clock.now() - minutes * MINUTE);
  const post = (result, more, query = "") =>
    desk.do(`/v1/results${query}`, { results: [{ resultKey: "A", result, ...more }] });
  beforeEach(async () => {
    await place(DELAYED);
    await desk.pass(HOUR);
  });

  it.each([
    [10, ["cashout-unclear"]],
    [0, []],
  ])("is listed if that result dates from before it (%d minutes ago)", async (minutes, listed) => {
    await inform("12");
    await post(WIN, { at: minutesAgo(minutes) });
    expect(await desk.listed()).toEqual(listed);
  });

  it("is listed if a loss that was known is then corrected to a win", async () => {
    await post(LOST);
    await inform("12");
    await post(WIN, {}, "?force=true&reason=wrong");
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it.each([
    ["the loss", "the cash-out"],
    ["the cash-out", "the loss"],
  ])("is listed when a loser that it took in is voided: %s came before %s", async (first) => {
    const at = minutesAgo(1);
    const steps = [() => post(LOST, { at }), () => inform("12")];
    for (const step of first === "the loss" ? steps : steps.toReversed()) await step();
    expect(await desk.listed()).toEqual([]);
    await post(VOID, { placedUntil: minutesAgo(0) });
    expect(await desk.attention()).toMatchObject([{ reason: "cashout-unclear", amount: [{ amount: "100" }] }]);
  });

  it("is listed if the winner is held as a late bet", async () => {
    await post(WIN, { at: minutesAgo(120) });
    await inform("12");
    expect(await desk.attention()).toMatchObject([{ reason: "cashout-unclear", amount: [{ amount: "500" }] }]);
  });

  it("is listed by the legs that date from before it, whatever came with them", async () => {
    await place({}, [bet("20", system([1], leg("A", "50"), leg("C"))), BETS[1]]);
    await desk.pass(HOUR);
    await inform("12");
    await desk.do("/v1/results", {
      results: [
        { resultKey: "A", result: WIN, at: minutesAgo(5) },
        { resultKey: "C", result: LOST },
      ],
    });
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it("is listed if a win disputes the loss that stands", async () => {
    const at = minutesAgo(1);
    for (const result of [LOST, WIN]) await post(result, { at });
    await inform("12");
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  });

  it("is not listed for a payout modifier that comes after it, or if only one of the winner's legs was known", async () => {
    await place({}, [bet("100", underR(leg("A", "5"))), bet("100", leg("C"), leg("D")), BETS[1]]);
    await desk.results({ C: WIN });
    await inform("12");
    await desk.modify(WIN);
    await desk.results({ D: WIN });
    expect(await desk.listed()).toEqual([]);
  });

  it("is judged by its last step, and not by the total so far", async () => {
    await inform("30", { percentage: "0.5" });
    await post(WIN);
    await inform("36");
    expect(await desk.attention()).toMatchObject([{ reason: "cashout-unclear", amount: [{ amount: "250" }] }]);
  });

  it("does not put right the platform's rejected settlement of that winner", async () => {
    desk.rejectNext("ext-settlement");
    await desk.settle("500");
    await inform("12");
    expect(await desk.listed()).toEqual(["rejected"]);
  });
});

describe("a ticket's cash-out after the gateway has settled the winner", () => {
  it.each([
    ["256", 59, ["cashout-unclear"]],
    ["256", 61, []],
    ["240", 1, []],
  ])(
    "is listed if it is enough to include that, and comes within an hour: %s after %d minutes",
    async (amount, minutes, listed) => {
      await afterTheFirstResult({}, WIN, [BETS[0], bet("10", leg("B", "100"))]);
      await desk.pass(minutes * MINUTE);
      await inform(amount, { percentage: "0.5" });
      expect(await desk.listed()).toEqual(listed);
    },
  );
});

it("lists a ticket's cash-out that is more than its open bet can return, whatever a lost bet could have", async () => {
  await afterTheFirstResult({}, LOST);
  await desk.pass(2 * HOUR);
  await inform("150");
  expect(await desk.listed()).toEqual(["above-maximum"]);
});

it.each([undefined, "0.5"])(
  "lists a winner whose ticket was cashed out before it was registered (%s)",
  async (percentage) => {
    desk = new Desk({ settings: { payoutRules: { partials: "remainder-only" } }, mts: { unknownTickets: "accept" } });
    const request = ticket("T", ...BETS);
    await desk.pass(MINUTE);
    await desk.results({ A: WIN });
    await inform("12", { percentage, ticketSignature: "c2ln" });
    await desk.do("/v1/tickets", { request, reply: { status: "accepted", signature: "c2ln" }, placedAt: iso(NOW) });
    expect(await desk.listed()).toEqual(["cashout-unclear"]);
  },
);
