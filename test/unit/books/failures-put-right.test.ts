import { beforeEach, describe, expect, it } from "vitest";
import { outlastsAPerson, putsRight, standsFor } from "../../../functions/domain/tickets/failures.ts";
import { leg, VOID, WIN } from "../../support/desk.ts";
import { B0, cancels, cashesOut, LenientDesk, settles } from "../../support/lenient-desk.ts";
import { bet, modifier } from "../../support/messages.ts";
import { summary, ticketWith } from "../../support/ticket-states.ts";

const HALF = { percentage: "0.5" };
const reoffer = () => cancels({ type: "reoffer" });
const declined = () => cashesOut("8", { ...B0, rejected: true });

let desk: LenientDesk;
beforeEach(() => {
  desk = new LenientDesk();
});

const listedIds = async () => (await desk.attention()).map(({ transactionId }) => transactionId);

describe("on a ticket of two bets", () => {
  beforeEach(() => desk.register(bet("10", leg("K", "3")), bet("10", leg("L", "3"))));

  it.each([
    ["settlement of a bet", "the ticket's settlement", settles("20", B0), settles("30")],
    ["settlement of a bet", "the ticket's cancellation", settles("20", B0), cancels()],
    ["settlement of a bet", "that bet's cash-out", settles("20", B0), cashesOut("8", B0)],
    ["cancellation of half a bet", "that of half the ticket", cancels({ ...B0, ...HALF }), cancels(HALF)],
    ["partial cash-out", "one of the same share for less", cashesOut("8", HALF), cashesOut("7", HALF)],
    ["cancellation of a reoffer", "another one", reoffer(), reoffer()],
    ["modifier's win", "another win", modifier("R", WIN, "first"), modifier("R", WIN, "second")],
  ])("a rejected %s is put right by %s", async (_failed, _newer, failed, newer) => {
    await desk.rejected(failed);
    await desk.accepted(newer);
    expect(await listedIds()).toEqual([]);
  });

  it.each([
    ["settlement", "a partial cash-out", settles("20", B0), cashesOut("8", { ...B0, ...HALF })],
    ["settlement", "a cash-out that the operator declined", settles("20", B0), declined()],
    ["cash-out of half a bet", "that of half the ticket", cashesOut("8", { ...B0, ...HALF }), cashesOut("9", HALF)],
    ["modifier's win", "a void", modifier("R", WIN), modifier("R", VOID)],
    ["modifier's win", "odds", modifier("R", WIN), modifier("R", "3")],
    ["modifier's odds", "a win", modifier("R", "3"), modifier("R", WIN)],
  ])("a rejected %s stays listed after %s", async (_failed, _newer, failed, newer) => {
    const id = await desk.rejected(failed);
    await desk.accepted(newer);
    expect(await listedIds()).toEqual([id]);
  });

  it("a rejected cancellation of a reoffer does not hold the winner, and stays listed", async () => {
    const id = await desk.rejected(reoffer());
    await desk.results({ K: WIN });
    expect(await desk.sent()).toEqual(["30"]);
    expect(await listedIds()).toEqual([id]);
  });

  it("a rejected cash-out does not take the place of a rejected settlement", async () => {
    const ids = [await desk.rejected(settles("20", B0)), await desk.rejected(cashesOut("8", B0))];
    expect((await listedIds()).sort()).toEqual(ids.sort());
  });

  it("a cash-out that is resolved as rejected is not listed beside its rejected repeat", async () => {
    const first = await desk.unknown(cashesOut("8", B0));
    const repeat = await desk.rejected(cashesOut("8", B0));
    await desk.resolve(first, "rejected");
    expect(await listedIds()).toEqual([repeat]);
  });

  it.each([
    ["cancellation", cancels(B0)],
    ["cancellation of a reoffer", reoffer()],
    ["modifier", modifier("R", WIN)],
  ])("a %s that is resolved as rejected is not listed", async (_, content) => {
    await desk.resolve(await desk.unknown(content), "rejected");
    expect(await listedIds()).toEqual([]);
  });
});

it("keeps a rejected settlement listed when its ticket is registered", async () => {
  const id = await desk.rejected(settles("20", B0));
  await desk.register(bet("10", leg()));
  expect(await listedIds()).toEqual([id]);
});

it("drops a caller's settlement that a person withdrew", () => {
  expect(outlastsAPerson(summary(1, "settlement", "20"), "withdrawn")).toBe(false);
});

it.each([
  ["rejected", false],
  ["withdrawn", true],
])("lets a withdrawn settlement take the place of a %s one: %s", (status, expected) => {
  const older = { ...summary(1, "settlement", "20", B0), status };
  const newer = { ...summary(2, "settlement", "20", B0), status: "withdrawn" };
  expect(standsFor(ticketWith({}), newer, older)).toBe(expected);
});

it.each([
  ["was added to it while it was pending", { ...B0, at: 4 }, true],
  ["came at the moment when it failed", { ...B0, at: 5 }, false],
  ["was added to the ticket's total", { at: 4 }, false],
])("judges whether a bet's failed cash-out is in a step that %s", (_, more, expected) => {
  const failed = { ...summary(1, "cashout", "4", { ...B0, share: "0.25" }), status: "rejected", endedAt: 5 };
  const step = summary(2, "cashout", "9", { share: "0.5", addedUp: true, ...more });
  expect(putsRight(ticketWith({}, {}), step, failed)).toBe(expected);
});
