import { beforeEach, describe, expect, it } from "vitest";
import { feedLeg, free, LOST, leg, VOID, WIN, withoutId } from "../../support/desk.ts";
import { B0, B1, cancels, cashesOut, LenientDesk, settles } from "../../support/lenient-desk.ts";
import { ACCEPTED, bet, cash, MINUTE, ticket } from "../../support/messages.ts";

const TAXED = { payout: [cash("18"), { ...cash("2"), type: "withheld" }] };
const HALF = { percentage: "0.5" };

let desk: LenientDesk;
beforeEach(() => {
  desk = new LenientDesk();
});

/** Settles the incident with this reason. Returns the amounts that went to MTS for it, and why any item was skipped. */
async function settleIncident(reason) {
  const incident = (await desk.incidents()).find((one) => one.reason === reason && one.actions.includes("settle"));
  const earlier = desk.sendsOf("T").length;
  const { skipped } = await desk.act(incident, "settle");
  const sends = desk.sendsOf("T").slice(earlier);
  return {
    sent: sends.map(({ content }) => content.details.payout[0].amount),
    skipped: skipped.map(({ detail }) => detail),
  };
}

const sent = (...amounts) => ({ sent: amounts, skipped: [] });
const skippedFor = (why) => ({ sent: [], skipped: [expect.stringContaining(why)] });

describe("a bet that was settled at 20 and is now void", () => {
  beforeEach(async () => {
    await desk.register(bet("10", leg("K")), bet("10", leg("L")), bet("10", feedLeg("F", 1)));
    await desk.results({ K: WIN });
    await desk.force({ K: VOID });
  });

  it("is resettled at its stake, with the working of that bet alone", async () => {
    expect(await settleIncident("result-changed")).toEqual(sent("10"));
    const { transactionId } = (await desk.history("T", "transaction-submitted")).at(-1);
    expect((await desk.transaction(transactionId)).working).toHaveLength(1);
  });

  it.each([
    ["an unknown cash-out", () => desk.unknown(cashesOut("4", B1))],
    ["a rejected cash-out", () => desk.rejected(cashesOut("4", B1))],
    ["a settlement with a withheld part", () => desk.accepted(settles("20", { ...B1, ...TAXED }))],
  ])("is resettled though another bet has %s", async (_, trouble) => {
    await trouble();
    expect(await settleIncident("result-changed")).toEqual(sent("10"));
  });

  it("is resettled though the cancellation of a reoffer was rejected", async () => {
    await desk.rejected(cancels({ type: "reoffer" }));
    expect(await settleIncident("result-changed")).toEqual(sent("10"));
  });

  it("is resettled while another bet waits out its delay", async () => {
    desk.ports.policy = { ...desk.ports.policy, settleDelayMs: 10 * MINUTE };
    await desk.results({ L: WIN });
    expect(await settleIncident("result-changed")).toEqual(sent("10"));
  });

  it("is resettled before a result has reached its ticket, and the bet that this result decides follows", async () => {
    const incident = await desk.onlyIncident();
    desk.dropStarts = true;
    await desk.results({ L: WIN });
    desk.dropStarts = false;
    await desk.act(incident, "settle");
    expect(await desk.sent()).toEqual(["20", "10", "20"]);
  });

  it.each([
    ["a cash-out on it is unknown", () => desk.unknown(cashesOut("4", B0)), "pending or unknown"],
    ["a cash-out on it was rejected", () => desk.rejected(cashesOut("4", B0)), "a cash-out was paid"],
    [
      "a rejected resettlement had a withheld part",
      () => desk.rejected(settles("20", { ...B0, ...TAXED })),
      "withheld",
    ],
    ["its result is taken back", () => desk.force({ K: { type: "undecided" } }), "do not decide it"],
  ])("is skipped if %s", async (_, trouble, why) => {
    await trouble();
    expect(await settleIncident("result-changed")).toEqual(skippedFor(why));
  });
});

describe("a ticket without bet ids, whose results have changed since it was settled at 5", () => {
  const [first, second] = [withoutId(bet("10", leg("K"))), withoutId(bet("10", leg("L")))];
  const sportradar = withoutId(bet("10", feedLeg("L", 1)));
  const change = async () => {
    await desk.accepted(settles("5"));
    await desk.results({ K: WIN, L: VOID });
  };

  it("is resettled at the sum of its bets", async () => {
    await desk.register(first, second);
    await change();
    expect(await settleIncident("result-changed")).toEqual(sent("30"));
  });

  it("is skipped if one of them is Sportradar's", async () => {
    await desk.register(first, sportradar);
    await change();
    expect(await settleIncident("result-changed")).toEqual(skippedFor("includes its Sportradar bets"));
  });
});

it("resettles a whole ticket whose Sportradar bet was cancelled", async () => {
  await desk.register(bet("10", leg("K")), bet("10", feedLeg("L", 1)));
  await desk.accepted(cancels(B1), settles("5"));
  await desk.results({ K: WIN });
  expect(await settleIncident("result-changed")).toEqual(sent("20"));
});

it("does not resettle a free bet at an amount that needs a rule", async () => {
  await desk.register(bet(free("10"), leg()));
  await desk.results({ K: LOST });
  await desk.force({ K: WIN });
  expect(await settleIncident("result-changed")).toEqual(skippedFor("freeStakes is not set"));
});

it("does not settle a Sportradar bet for which a settlement was rejected", async () => {
  await desk.register(bet("10", feedLeg("F", 1)), bet("10", leg()));
  await desk.rejected(settles("20", B0));
  await desk.results({ F: WIN });
  expect(await settleIncident("rejected")).toEqual(skippedFor("Sportradar's content"));
});

it("does not settle a bet again because a person's other amount for it was rejected", async () => {
  await desk.register(bet("10", leg()));
  await desk.results({ K: WIN });
  await desk.rejected(settles("15", B0));
  expect(await settleIncident("rejected")).toEqual(skippedFor("does not suggest"));
});

it("does not settle a winner whose placement is still under review", async () => {
  const reply = { ...ACCEPTED, pendingManualBetReview: true };
  await desk.do("/v1/tickets", { request: ticket("T", bet("10", leg())), reply });
  await desk.results({ K: WIN });
  expect(await settleIncident("settlement-held")).toEqual(skippedFor("under manual review"));
});

describe("held bets whose rule has been set", () => {
  it("are each settled at their own due", async () => {
    await desk.register(bet(free("10"), leg()), bet(free("5"), leg()));
    await desk.results({ K: WIN });
    desk.setRules({ freeStakes: "winnings-only" });
    expect(await settleIncident("settlement-held")).toEqual(sent("10", "5"));
  });

  it("are settled beside a bet that is still held, and one that waits out its delay", async () => {
    desk.setRules({ partials: undefined });
    desk.ports.policy = { ...desk.ports.policy, settleDelayMs: 10 * MINUTE };
    await desk.register(bet("10", leg()), bet(free("10"), leg()), bet("10", leg()));
    await desk.accepted(cashesOut("4", { ...B0, ...HALF }));
    await desk.results({ K: WIN });
    const incident = (await desk.incidents()).find(({ because }) => because.includes("freeStakes"));
    desk.setRules({ freeStakes: "winnings-only" });
    await desk.act(incident, "settle");
    expect(await desk.sent()).toEqual(["10"]);
  });
});
