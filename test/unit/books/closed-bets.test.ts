import { describe, expect, it } from "vitest";
import { payoutOn } from "../../../functions/domain/tickets/accepted-messages.ts";
import { partialOn } from "../../../functions/domain/tickets/partials.ts";
import { B0, B1 } from "../../support/lenient-desk.ts";
import { eur } from "../../support/messages.ts";
import { confirming, summary, ticketWith } from "../../support/ticket-states.ts";

const TWO_BETS = ticketWith({}, {});
const WON_AT_SPORTRADAR = { external: false, status: "settled", closedAt: 1 };
const REFUSED_AT_PLACEMENT = { status: "cancelled", closedAt: 1 };

/** Each message that stands, with its bets, such as "cashout 12: 0 1". */
const standing = ({ closings }) =>
  closings.map(
    ({ type, payout, bets }) => `${[type, ...payout.map(({ amount }) => amount)].join(" ")}: ${bets.join(" ")}`,
  );

const table = (rows) =>
  it.each(rows)("%s", (_, ticket, messages, expected) => {
    expect(standing(confirming(ticket, ...messages))).toEqual(expected);
  });

describe("a message for a whole ticket", () => {
  table([
    [
      "closes only the bets that are open",
      ticketWith(WON_AT_SPORTRADAR, REFUSED_AT_PLACEMENT, {}),
      [summary(1, "settlement", "30")],
      ["settlement 30: 2"],
    ],
    [
      "corrects the earlier cash-out if it is one, and leaves a settled bet alone",
      TWO_BETS,
      [summary(1, "settlement", "20", B0), summary(2, "cashout", "12"), summary(3, "cashout", "9")],
      ["settlement 20: 0", "cashout 9: 1"],
    ],
    [
      "resettles the settled bets if it is a settlement, and leaves a cashed-out bet alone",
      TWO_BETS,
      [summary(1, "settlement", "20", B0), summary(2, "cashout", "12"), summary(3, "settlement", "40")],
      ["cashout 12: 1", "settlement 40: 0"],
    ],
    [
      "cashes out a bet that only a posted result has closed",
      ticketWith(WON_AT_SPORTRADAR, {}, REFUSED_AT_PLACEMENT),
      [summary(1, "settlement", "20", B1), summary(2, "cashout", "12")],
      ["settlement 20: 1", "cashout 12: 0"],
    ],
    [
      "resettles a Sportradar bet together with the others",
      ticketWith(WON_AT_SPORTRADAR, {}),
      [summary(1, "settlement", "20", B1), summary(2, "settlement", "40")],
      ["settlement 40: 0 1"],
    ],
    [
      "replaces the ticket's earlier total, though that closed another bet",
      TWO_BETS,
      [summary(1, "loss", undefined, B0), summary(2, "settlement", "20"), summary(3, "settlement", "25")],
      ["settlement 25: 0"],
    ],
    [
      "settles a cashed-out bet sooner than a cancelled one",
      ticketWith({}, REFUSED_AT_PLACEMENT),
      [summary(1, "cashout", "8", B0), summary(2, "settlement", "20")],
      ["settlement 20: 0"],
    ],
    [
      "settles cancelled bets if there are no others",
      TWO_BETS,
      [summary(1, "cancellation"), summary(2, "settlement", "20")],
      ["settlement 20: 0 1"],
    ],
    ["closes neither of two open bets with a -207", TWO_BETS, [summary(1, "loss")], []],
  ]);
});

describe("a bet's settlement after its ticket was cancelled", () => {
  table([
    [
      "leaves the other bet cancelled",
      TWO_BETS,
      [summary(1, "cancellation"), summary(2, "settlement", "20", B0)],
      ["cancellation: 0 1", "settlement 20: 0"],
    ],
    [
      "replaces a cancellation that closed only that bet",
      TWO_BETS,
      [summary(1, "settlement", "20", B0), summary(2, "cancellation"), summary(3, "settlement", "5", B1)],
      ["settlement 20: 0", "settlement 5: 1"],
    ],
  ]);
});

describe("a message that is confirmed after a newer one", () => {
  table([
    [
      "leaves the newer cash-out of the ticket with the other bet",
      TWO_BETS,
      [summary(2, "cashout", "12"), summary(1, "settlement", "20", B0)],
      ["settlement 20: 0", "cashout 12: 1"],
    ],
    [
      "turns the newer total into a resettlement, if it had closed the last open bet",
      TWO_BETS,
      [summary(1, "settlement", "20", B0), summary(3, "settlement", "40"), summary(2, "cashout", "12")],
      ["cashout 12: 1", "settlement 40: 0"],
    ],
    [
      "does not close a bet that MTS has since taken a settlement for",
      TWO_BETS,
      [summary(2, "settlement", "20", B0), summary(1, "cashout", "12")],
      ["cashout 12: 1", "settlement 20: 0"],
    ],
  ]);

  // The time at which a bet closed decides whether a payout modifier still counts for it.
  it.each([
    ["its bet, which the newer one settled", TWO_BETS, summary(2, "settlement", "5", B0)],
    [
      "its bet, which was alone on the ticket that the newer one settled",
      ticketWith({}),
      summary(2, "settlement", "5"),
    ],
    ["the other bet, which the newer one cashed out", TWO_BETS, summary(2, "cashout", "12"), 1],
  ])("does not move the closing time of %s", (_, ticket, newer, position = 0) => {
    expect(confirming(ticket, newer, summary(1, "settlement", "20", B0)).bets[position].closedAt).toBe(100);
  });
});

describe("the share that is taken off a settled bet", () => {
  const SETTLEMENT = summary(2, "settlement", "20", B0);
  const shareOf = (ticket, type) => partialOn(ticket, type, ticket.bets[0])?.share;

  it("stays the ticket's earlier one when another bet is partly cancelled", () => {
    const ofTicket = summary(1, "cancellation", undefined, { share: "0.2" });
    const ofOther = summary(3, "cancellation", undefined, { ...B1, share: "0.5" });
    expect(shareOf(confirming(TWO_BETS, ofTicket, SETTLEMENT, ofOther), "cancellation")).toBe("0.2");
  });

  it("is none after both a partial cash-out and a partial cancellation of the ticket", () => {
    const later = [
      summary(3, "cashout", "4", { share: "0.2" }),
      summary(4, "cancellation", undefined, { share: "0.5" }),
    ];
    expect(shareOf(confirming(TWO_BETS, SETTLEMENT, ...later), "cancellation")).toBeUndefined();
  });

  it("is the ticket's later one, if the ticket has no other bet", () => {
    const later = summary(3, "cashout", "4", { share: "0.2" });
    expect(shareOf(confirming(ticketWith({}), SETTLEMENT, later), "cashout")).toBe("0.2");
  });
});

it.each([
  ["is still open", { status: "open", due: { type: "known", payout: eur("20") } }],
  ["is due an amount that is only suggested", { due: { type: "suggested", payout: eur("20"), assumptions: [] } }],
])("shows no payout for a Sportradar bet that %s", (_, facts) => {
  expect(payoutOn(ticketWith({ ...WON_AT_SPORTRADAR, ...facts }), 0)).toEqual([]);
});
