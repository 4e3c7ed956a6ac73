import { beforeEach, describe, expect, it } from "vitest";
import { leg, WIN, withoutId } from "../../support/desk.ts";
import { B0, cancels, cashesOut, LenientDesk } from "../../support/lenient-desk.ts";
import { bet, cash } from "../../support/messages.ts";

const MISPRICED = ["cashout-mispriced"];
const INCREMENT = "?mode=increment";

let desk: LenientDesk;

const inform = (amount, more, query = "") => desk.asPlatform(`/v1/cashouts${query}`, cashesOut(amount, more));

beforeEach(() => {
  desk = new LenientDesk();
});

describe("a step of a cash-out on 100 at 10", () => {
  beforeEach(() => desk.register(bet("100", leg("K", "10"))));

  it.each([
    ["100", []],
    ["800", MISPRICED],
  ])("that pays %s for the last tenth lists %j, and warns of as much", async (amount, listed) => {
    await inform("90", { percentage: "0.9" }, INCREMENT);
    const { warnings = [] } = await inform(amount, {}, INCREMENT);
    expect(await desk.listed()).toEqual(listed);
    expect(warnings).toHaveLength(listed.length);
  });

  it("is listed if it states the same share again with more money", async () => {
    await inform("4", { percentage: "0.3" });
    await inform("5", { percentage: "0.3" });
    expect(await desk.listed()).toEqual(MISPRICED);
  });

  it("is not listed if it only states the same totals again", async () => {
    await inform("4", { percentage: "0.3" });
    await inform("4", { percentage: "0.3" });
    expect(await desk.listed()).toEqual([]);
  });

  it("leaves the list once a person forces the right totals, though later steps have come", async () => {
    await inform("10", { percentage: "0.1" });
    await inform("150", { percentage: "0.2" });
    await inform("160", { percentage: "0.3" });
    expect(await desk.listed()).toEqual(MISPRICED);
    await desk.accepted(cashesOut("30", { percentage: "0.3" }));
    expect(await desk.listed()).toEqual([]);
  });

  it("that was rejected says how to put it right, and those totals do", async () => {
    desk.rejectNext("cashout-inform");
    await inform("5", { percentage: "0.3" }, INCREMENT);
    await inform("4", { percentage: "0.3" }, INCREMENT);
    expect((await desk.attention())[0].detail).toContain("send the running totals with it included");
    await inform("9", { percentage: "0.6" });
    expect(await desk.listed()).toEqual([]);
  });
});

it("lists a full cash-out that was less than its partial, before their ticket was registered", async () => {
  await inform("8", { percentage: "0.5" });
  await inform("6");
  await desk.register(bet("10", leg()));
  expect(await desk.attention()).toMatchObject([{ reason: "cashout-mispriced", amount: [{ amount: "2" }] }]);
});

it("prices a cash-out on the stake that a partial cancellation left", async () => {
  await desk.register(bet("10", leg(), leg("L", "3")));
  await desk.accepted(cancels({ percentage: "0.5" }));
  await desk.results({ L: { type: "void" } });
  await inform("18", { type: "placement" });
  expect(await desk.listed()).toEqual(MISPRICED);
});

it("holds a winner whose partial cash-out and cancellation add up to more than its stake", async () => {
  await desk.register(bet("10", leg()));
  await desk.accepted(cancels({ percentage: "0.5" }));
  await inform("4", { percentage: "0.6" });
  await desk.results({ K: WIN });
  expect(await desk.sent()).toEqual([]);
  expect(await desk.listed()).toEqual(["settlement-held 0"]);
});

it.each([
  ["4", ["rejected"]],
  ["19", []],
])(
  "takes a ticket's cash-out of %s to stand for a bet's rejected 15 only if it can include that",
  async (amount, listed) => {
    await desk.register(bet("10", leg()), bet("10", leg("L")));
    await desk.rejected(cashesOut("15", B0));
    await inform(amount);
    expect(await desk.listed()).toEqual(listed);
  },
);

it("lists a full cash-out that states no more than its partial did", async () => {
  await desk.register(bet("10", leg()));
  await inform("8", { percentage: "0.5" });
  await inform("8");
  expect(await desk.listed()).toEqual(MISPRICED);
});

it.each([
  ["45", MISPRICED],
  ["10", []],
])("lists a cash-out of %s on 10 at 5, whose placement is then voided by a window, as %j", async (amount, listed) => {
  await desk.register(bet("10", leg("K", "5")));
  await inform(amount);
  const placedUntil = new Date(desk.clock.now()).toISOString();
  await desk.do("/v1/results", { results: [{ resultKey: "K", result: { type: "void" }, placedUntil }] });
  expect(await desk.listed()).toEqual(listed);
});

it.each([
  ["15", [], ["settlement-held 50"]],
  ["10", ["50"], []],
])("with half of 10 at %s cancelled under a cap of 100, sends %j and lists %j", async (odds, sent, listed) => {
  desk = new LenientDesk({ payoutCap: "includes-stake" });
  await desk.register({ ...bet("10", leg("K", odds)), context: { payoutCap: [cash("100")] } });
  await desk.accepted(cancels({ percentage: "0.5" }));
  await desk.results({ K: WIN });
  expect(await desk.sent()).toEqual(sent);
  expect(await desk.listed()).toEqual(listed);
});

it.each([
  ["cash-out", () => cashesOut("15", { betId: "T-0" })],
  ["cancellation", () => cancels({ betId: "T-0" })],
])("holds a winner without an id if MTS has accepted a %s under an id of its own", async (_, message) => {
  await desk.accepted(message());
  await desk.register(withoutId(bet("10", leg())));
  await desk.results({ K: WIN });
  expect(await desk.sent()).toEqual([]);
  expect(await desk.listed()).toEqual(["settlement-held 20"]);
});

it("advises sending a rejected cash-out again, and not settling the winner on top of it", async () => {
  await desk.register(bet("10", leg()));
  await desk.rejected(cashesOut("15"));
  await desk.results({ K: WIN });
  const held = (await desk.attention()).find(({ reason }) => reason === "settlement-held");
  expect(held.detail).toContain("send the cash-out again first");
});
