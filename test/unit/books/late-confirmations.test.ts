import { beforeEach, describe, expect, it } from "vitest";
import { stillUnknown, unconfirmed } from "../../../functions/domain/tickets/accepted-messages.ts";
import { leg, WIN } from "../../support/desk.ts";
import { B0, B1, cashesOut, LenientDesk, settles } from "../../support/lenient-desk.ts";
import { bet } from "../../support/messages.ts";
import { confirming, summary, ticketWith } from "../../support/ticket-states.ts";

describe("a message that is resolved as accepted after a newer one", () => {
  let desk: LenientDesk;
  beforeEach(async () => {
    desk = new LenientDesk();
    await desk.register(bet("10", leg("K", "3")), bet("10", leg("L", "3")));
  });

  /** The amounts of the report's rows, without its totals. */
  const reported = async () => (await desk.report()).flatMap(({ ticketId, amount }) => (ticketId ? amount : []));

  it("does not bring an older partial cash-out back", async () => {
    const id = await desk.unknown(cashesOut("4", { ...B0, percentage: "0.25" }));
    await desk.accepted(cashesOut("8", { ...B0, percentage: "0.5" }));
    await desk.resolve(id, "accepted");
    expect(await desk.owed()).toBe("8");
  });

  it("takes its bet out of the ticket's cash-out, and is added to it", async () => {
    const id = await desk.unknown(settles("30", B0));
    await desk.accepted(cashesOut("12"));
    await desk.resolve(id, "accepted");
    expect(await desk.statuses()).toEqual(["settled", "cashed-out"]);
    expect(await desk.owed()).toBe("42");
  });

  it("outranks the -207 that the newer one got", async () => {
    const id = await desk.unknown(settles("30", B0));
    await desk.rejected(settles("25", B0), -207);
    await desk.resolve(id, "accepted");
    expect(await desk.statuses()).toEqual(["settled", "open"]);
    expect(await desk.owed()).toBe("30");
  });

  it("has no row in the report if the newer one has replaced it", async () => {
    await desk.accepted(settles("10", B1));
    const id = await desk.unknown(settles("30", B0));
    await desk.accepted(settles("5", B0));
    await desk.resolve(id, "accepted");
    expect(await reported()).toEqual(["10", "5"]);
  });

  it("differs from a repeat that is confirmed in its turn, which has a row of 0", async () => {
    await desk.accepted(settles("30", B0), settles("30", B0));
    expect(await reported()).toEqual(["30", "0"]);
  });

  it("need not be waited for, once a newer total has replaced its partial cash-out", async () => {
    await desk.unknown(cashesOut("4", { ...B0, percentage: "0.25" }));
    await desk.accepted(cashesOut("8", { ...B0, percentage: "0.5" }));
    await desk.results({ K: WIN });
    expect(await desk.sent()).toEqual(["15"]);
  });
});

describe("an unknown transaction", () => {
  const [ONE_BET, TWO_BETS] = [ticketWith({}), ticketWith({}, {})];
  const half = { ...B0, share: "0.5" };
  const [SETTLEMENT, PARTIAL] = [summary(2, "settlement", "20", B0), summary(2, "cashout", "4", half)];
  const left = (ticket, unknown, confirmed) => stillUnknown({ ...confirming(ticket, confirmed), unknown: [unknown] });

  it.each([
    ["a newer settlement of its bet", TWO_BETS, SETTLEMENT, summary(3, "settlement", "5", B0)],
    ["a newer settlement of a ticket that has no other bet", ONE_BET, SETTLEMENT, summary(3, "settlement", "5")],
    ["a newer total of its partial cash-outs", TWO_BETS, PARTIAL, summary(3, "cashout", "8", half)],
  ])("no longer matters after %s", (_, ticket, unknown, confirmed) => {
    expect(left(ticket, unknown, confirmed)).toEqual([]);
  });

  it.each([
    ["an older settlement of its bet", SETTLEMENT, summary(1, "settlement", "5", B0)],
    ["a newer settlement of the rest of its ticket", SETTLEMENT, summary(3, "settlement", "5")],
    [
      "a newer partial cash-out, if it closes the bet",
      summary(2, "cashout", "9", B0),
      summary(3, "cashout", "8", half),
    ],
    ["a newer settlement, if it is a partial cash-out", PARTIAL, summary(3, "settlement", "5", B0)],
    ["a newer cash-out of another bet", PARTIAL, summary(3, "cashout", "8", B1)],
  ])("still matters after %s", (_, unknown, confirmed) => {
    expect(left(TWO_BETS, unknown, confirmed)).toEqual([unknown]);
  });

  it("is not waited for if it reports a cash-out that the operator declined", () => {
    const declined = { ...PARTIAL, effect: undefined };
    const ticket = confirming(TWO_BETS, summary(3, "cashout", "8", half));
    expect(unconfirmed({ ...ticket, unknown: [declined] })).toEqual([]);
  });
});
