import { describe, expect, it } from "vitest";
import { feedLeg, free, LOST, leg, underR, WIN, withoutId } from "../../support/desk.ts";
import { B0, B1, cancels, cashesOut, LenientDesk, settles } from "../../support/lenient-desk.ts";
import { ACCEPTED, bet, cash, external, HOUR, modifier, ticket } from "../../support/messages.ts";

let desk: LenientDesk;

const platformSettles = (amount, more) => desk.asPlatform("/v1/settlements", settles(amount, more));

describe("a free 10 at 2.0 that has no result", () => {
  it.each([
    ["winnings-only", "20", ["above-maximum"]],
    ["winnings-only", "10", []],
    ["with-stake", "20", []],
    [undefined, "20", []],
  ])("under %s, settled at %s, lists %j", async (freeStakes, amount, listed) => {
    desk = new LenientDesk({ freeStakes });
    await desk.register(bet(free("10"), leg()));
    await platformSettles(amount, B0);
    expect(await desk.listed()).toEqual(listed);
  });

  it("may return what a payout modifier raises it to", async () => {
    desk = new LenientDesk({ freeStakes: "winnings-only" });
    await desk.register(bet(free("10"), underR(leg())));
    await desk.modify("3");
    await platformSettles("20", B0);
    expect(await desk.listed()).toEqual([]);
  });

  it("may return its stake once the rule has changed to that", async () => {
    desk = new LenientDesk({ freeStakes: "winnings-only" });
    await desk.register(bet(free("10"), leg()));
    desk.setRules({ freeStakes: "with-stake" });
    await desk.results({ K: WIN });
    expect(await desk.sent()).toEqual(["20"]);
    expect(await desk.listed()).toEqual([]);
  });
});

it.each([
  ["includes-stake", ["above-maximum"]],
  ["excludes-stake", []],
])(
  "under %s, lists two bets that are settled at 1,400 under a shared cap of 1,000 as %j",
  async (payoutCap, listed) => {
    desk = new LenientDesk({ payoutCap });
    const request = ticket("T", bet("300", leg()), bet("400", leg()));
    await desk.do("/v1/tickets", {
      request: { ...request, context: { ...request.context, payoutCap: [cash("1000")] } },
      reply: ACCEPTED,
    });
    await platformSettles("600", B0);
    await platformSettles("800", B1);
    expect(await desk.listed()).toEqual(listed);
  },
);

it.each([
  ["60", ["result-changed"]],
  ["90", []],
  ["30", []],
])("lists a double that a modifier has raised from 60 to 90, settled at %s, as %j", async (amount, listed) => {
  desk = new LenientDesk();
  await desk.register(bet("10", underR(leg()), leg("L", "3")));
  await desk.modify("3");
  const { warnings = [] } = await platformSettles(amount, B0);
  expect(await desk.listed()).toEqual(listed);
  expect(warnings).toHaveLength(listed.length);
});

it.each([
  [WIN, [], ["rejected 1000"]],
  [LOST, ["0"], []],
])("after a rejected settlement with a withheld part, the result %j sends %j", async (result, sent, listed) => {
  desk = new LenientDesk();
  await desk.register(bet("100", leg("K", "10")));
  desk.rejectNext("ext-settlement");
  await platformSettles("820", { ...B0, payout: [cash("820"), { ...cash("180"), type: "withheld" }] });
  await desk.results({ K: result });
  expect((await desk.sent()).slice(1)).toEqual(sent);
  expect(await desk.listed()).toEqual(listed);
});

it("books a cancelled bet's partial cash-out beside the ticket's total, under including-paid", async () => {
  desk = new LenientDesk({ partials: "including-paid" });
  await desk.register(bet("10", leg()), bet("10", leg("L")));
  await desk.accepted(cashesOut("8", { ...B0, percentage: "0.5" }), cancels(B0));
  await platformSettles("20");
  await desk.results({ L: WIN });
  expect(await desk.owed()).toBe("28");
  expect(await desk.listed()).toEqual([]);
});

it.each([WIN, LOST])(
  "suggests no amount for a total that replaced a cash-out, when that bet gets %j",
  async (result) => {
    desk = new LenientDesk();
    await desk.register(bet("10", leg("K", "50")), bet("10", leg("L")));
    await desk.accepted(cashesOut("12"), settles("512"));
    await desk.results({ K: WIN, L: result });
    expect(await desk.listed()).toEqual(["result-changed"]);
  },
);

it("lists a winner that MTS called lost, though the rest of its ticket without ids was then cashed out", async () => {
  desk = new LenientDesk();
  await desk.register(withoutId(bet("10", feedLeg("F", 1), leg())), withoutId(bet("10", feedLeg("G", 2))));
  desk.rejectNext("ext-settlement", -207);
  await platformSettles("0");
  await desk.asPlatform("/v1/cashouts", cashesOut("8"));
  await desk.results({ F: WIN, K: WIN });
  expect((await desk.attention()).map(({ reason }) => reason)).toEqual(["result-changed"]);
});

it("keeps a rejected reoffer cancellation listed when a declined cash-out is reported", async () => {
  desk = new LenientDesk();
  await desk.register(bet("10", leg()));
  await desk.rejected(cancels({ type: "reoffer" }));
  await desk.accepted(cashesOut("8", { rejected: true }));
  expect(await desk.listed()).toEqual(["rejected"]);
});

describe("a ticket's total, after a bet without a result was settled by itself", () => {
  it.each([
    ["20", "50", WIN, []],
    ["20", "30", WIN, ["result-changed"]],
    ["0", "50", WIN, ["result-changed"]],
    ["0", "20", LOST, ["result-changed"]],
    ["20", "20", LOST, []],
  ])("at %s, is %s while 10 at 3 gets %j, and lists %j", async (first, total, result, listed) => {
    desk = new LenientDesk();
    await desk.register(bet("10", external("2")), bet("10", leg("L", "3")));
    await platformSettles(first, B0);
    await platformSettles(total);
    await desk.results({ L: result });
    expect(await desk.listed()).toEqual(listed);
  });
});

it.each([1, 2])(
  "lists a loser whose modifier was rejected %d times, and is sent again after the window",
  async (times) => {
    desk = new LenientDesk();
    await desk.register(bet("10", underR(leg())));
    await desk.rejected(modifier("R", WIN, "first"));
    await desk.results({ K: LOST });
    await desk.clock.advance(13 * HOUR);
    if (times > 1) await desk.rejected(modifier("R", WIN, "second"));
    await desk.accepted(modifier("R", WIN, "last"));
    expect(await desk.listed()).toEqual(["correction-needs-rule 20"]);
  },
);
