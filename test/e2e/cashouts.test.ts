import { describe, expect, it } from "vitest";
import { waitFor } from "../../tools/local/wait-for.ts";
import { gateway, mts, place, today, unique, WAIT } from "../support/deployed.ts";
import { subscribe } from "../support/events.ts";
import { bet, cancellation, cashout, eur, modified, modifier, settlement, uf } from "../support/messages.ts";

const LEVELS = [{}, { percentage: "0.5" }, { betId: "b0" }, { betId: "b0", percentage: "0.5" }];

/** A quote is never retried for its caller, and a busy emulator can be too slow for one. The answer says to ask again. */
function quoteOf(build) {
  const unlessUnavailable = (error) => {
    if (error.problem?.code !== "mts-unavailable") throw error;
  };
  return waitFor("a quote", () => gateway.quote(build).catch(unlessUnavailable));
}

describe.concurrent("cash-outs, cancellations and modifiers on the deployed stack", () => {
  it.each(LEVELS)("quotes, places, informs and cancels at level %j", async (level) => {
    const [placed, informed, cancelled] = await Promise.all([1, 2, 3].map(() => place(unique(), bet("10", uf("5")))));
    expect((await quoteOf(cashout(placed, "4", { ...level, type: "build" }))).reply.type).toBe("cashout-build-reply");
    expect((await gateway.cashOut(cashout(placed, "4", { ...level, type: "placement" }), WAIT)).status).toBe(
      "accepted",
    );
    expect((await gateway.cashOut(cashout(informed, "4", level), WAIT)).status).toBe("accepted");
    const { id } = await gateway.cancel(cancellation(cancelled, level), WAIT);
    await waitFor("the acknowledgement", async () => (await gateway.transaction(id)).acknowledgement === "confirmed");

    const statuses = await Promise.all(
      [placed, informed, cancelled].map(async (one) => (await gateway.ticket(one)).bets[0].status),
    );
    expect(statuses).toEqual(level.percentage ? ["open", "open", "open"] : ["cashed-out", "cashed-out", "cancelled"]);
  });

  it.each([
    [
      undefined,
      [
        ["0.6", "20"],
        ["0.8", "27"],
        [undefined, "31"],
      ],
    ],
    [
      "increment",
      [
        ["0.6", "20"],
        ["0.2", "7"],
        [undefined, "4"],
      ],
    ],
  ])("keeps three steps in order while the first is retried, in mode %s", async (mode, steps) => {
    const id = await place(unique(), bet("10", today("5")));
    await mts.fault({ type: "lose-request", ticketId: id });
    for (const [percentage, amount] of steps) await gateway.cashOut(cashout(id, amount, { percentage }), { mode });
    await waitFor("the last step", async () => (await gateway.ticket(id)).status === "closed");

    const amounts = (await mts.received(id)).map(({ content }) => content.cashout.details.payout[0].amount);
    expect(amounts.join(" ")).toMatch(/^20 20( 20)*( 27)+( 31)+$/);
    expect([(await gateway.ticket(id)).payout, (await mts.ticket(id)).payout]).toEqual([eur("31"), eur("31")]);
  });

  it("applies a modifier to the bets that gain, and publishes the correction", async () => {
    const reference = unique("R");
    const [gains] = await Promise.all(
      ["2", "4"].map((odds) => place(unique(), bet("10", modified(reference, today(odds))))),
    );
    const events = await subscribe(gains);
    await gateway.settle(settlement(gains, "20"), WAIT);
    const { fanOut } = await gateway.modifyPayout(modifier(reference, "3"), WAIT);
    expect(fanOut).toEqual({ status: "done", matched: 2, updated: 1, skipped: { "no-gain": 1 } });
    const event = await waitFor("the event", async () =>
      (await events()).find((one) => one["detail-type"] === "bet-corrected"),
    );
    expect(event.detail).toMatchObject({ payout: eur("30"), difference: eur("10") });
  });
});
