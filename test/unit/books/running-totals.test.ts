import { beforeEach, describe, expect, it } from "vitest";
import { withBooking } from "../../../functions/domain/books/booked.ts";
import { LOST, leg, underR, WIN } from "../../support/desk.ts";
import { B0, B1, cancels, cashesOut, LenientDesk, settles } from "../../support/lenient-desk.ts";
import { bet, cash, eur, uf } from "../../support/messages.ts";
import { confirming, summary, ticketWith } from "../../support/ticket-states.ts";

const HALF = { percentage: "0.5" };
const TAXED = { payout: [cash("18"), { ...cash("2"), type: "withheld" }] };
const single = () => bet("10", leg("K", "3"));

let desk: LenientDesk;
beforeEach(() => {
  desk = new LenientDesk();
});

/** A ticket that is not registered cannot be read, so only the report says what it has booked. */
const reported = async () => (await desk.report()).at(-1).amount;

const books = (rows, total = () => desk.owed()) =>
  it.each(rows)("%s", async (_, messages, owed, listed = []) => {
    await desk.accepted(...messages);
    expect(await total()).toBe(owed);
    expect(await desk.listed()).toEqual(listed);
  });

describe("a ticket of two bets", () => {
  beforeEach(() => desk.register(single(), single()));

  books([
    [
      "adds up each bet's partial cash-out",
      [cashesOut("4", { ...B0, ...HALF }), cashesOut("5", { ...B1, ...HALF })],
      "9",
    ],
    ["adds up each bet's full cash-out", [cashesOut("8", B0), cashesOut("5", B1)], "13"],
    [
      "adds one bet's cash-out to the other's partial one",
      [cashesOut("4", { ...B0, ...HALF }), cashesOut("9", B1)],
      "13",
    ],
    ["counts a bet's cash-out once in the ticket's", [cashesOut("8", B0), cashesOut("20")], "20"],
    ["keeps a bet's cash-out when the rest is cancelled", [cashesOut("8", B0), cancels()], "8"],
    ["replaces a bet's settlement with its cash-out", [settles("20", B0), cashesOut("5", B0)], "5"],
    ["books a bet that is settled after the ticket was cancelled", [cancels(), settles("20", B0)], "20"],
    [
      "has no clear total when a bet is settled after the ticket's cash-out",
      [cashesOut("12"), settles("20", B0)],
      "12",
      ["total-unclear"],
    ],
    [
      "has no clear total when a bet that its total included is resettled",
      [settles("20", B0), settles("30"), settles("5", B0)],
      "30",
      ["total-unclear"],
    ],
  ]);
});

describe("a ticket of one bet", () => {
  it("replaces the ticket's settlement with the bet's", async () => {
    await desk.register(single());
    await desk.accepted(settles("20"), settles("5", B0));
    expect(await desk.owed()).toBe("5");
  });

  it("keeps its partial cash-out beside a cash-out that MTS took for a bet which was not registered", async () => {
    await desk.register(single());
    await desk.accepted(cashesOut("4", { ...B0, ...HALF }), cashesOut("9", B1));
    expect(await desk.owed()).toBe("13");
  });

  it("is corrected by a payout modifier after a ticket-level settlement of nothing", async () => {
    await desk.register(bet("10", underR(leg("K", "3"))));
    await desk.accepted(settles("0"));
    await desk.results({ K: LOST });
    await desk.modify(WIN);
    expect(await desk.owed()).toBe("30");
    expect(await desk.listed()).toEqual([]);
  });
});

describe("a ticket that is not registered", () => {
  books(
    [
      ["adds up its bets' settlements", [settles("20", B0), settles("10", B1)], "30"],
      [
        "adds one bet's cash-out to another's partial one",
        [cashesOut("4", { ...B0, ...HALF }), cashesOut("9", B1)],
        "13",
      ],
      ["replaces its settlement with its cash-out", [settles("20"), cashesOut("5")], "5"],
    ],
    reported,
  );

  it("keeps a bet's settlement when MTS answers a later one with -207", async () => {
    await desk.accepted(settles("20", B0));
    await desk.rejected(settles("25", B0), -207);
    expect(await reported()).toBe("20");
  });

  it("remembers a -207 until its registration shows the bet", async () => {
    await desk.rejected(settles("0", B0), -207);
    await desk.register(bet("10", uf(), leg()));
    expect(await desk.statuses()).toEqual(["lost"]);
  });

  it("books the difference when its registration shows that two settlements were for one bet", async () => {
    await desk.accepted(settles("20"), settles("5", B0));
    await desk.register(single());
    expect(await desk.owed()).toBe("5");
    expect(await desk.history("T", "bet-corrected")).toMatchObject([{ difference: eur("-15") }]);
  });

  it("books what was withheld at its registration, though the total stays the same", async () => {
    await desk.accepted(settles("20"), settles("20", { ...B0, ...TAXED }));
    await desk.register(single());
    expect(await desk.history("T", "bet-corrected")).toMatchObject([{ withheld: eur("2") }]);
  });
});

describe("half of a bet that is cashed out for 8, where settlements include what was paid", () => {
  beforeEach(async () => {
    desk = new LenientDesk({ partials: "including-paid" });
    await desk.register(bet("10", uf(), leg()));
    await desk.accepted(cashesOut("8", { ...B0, ...HALF }));
  });

  books([["leaves no clear total if the bet is settled at less", [settles("5", B0)], "8", ["total-unclear"]]]);

  it("stays booked when MTS says that the rest has lost", async () => {
    await desk.rejected(settles("8", B0), -207);
    expect(await desk.owed()).toBe("8");
    expect(await desk.listed()).toEqual(["rejected"]);
  });
});

it("notes a withheld part only in the entries that change it", async () => {
  await desk.register(single());
  await desk.accepted(settles("20", { ...B0, ...TAXED }), settles("20", { ...B0, ...TAXED }), settles("20", B0));
  const entries = await desk.history("T", "transaction-accepted");
  expect(entries.map(({ withheld }) => withheld)).toEqual([eur("2"), undefined, eur("-2")]);
});

describe("a settlement of 20 that is not booked yet", () => {
  const record = confirming(ticketWith({}), summary(1, "settlement", "20", B0));
  const SUBMITTED = { type: "transaction-submitted", payout: eur("20") };
  const CONFIRMED = { type: "transaction-accepted", movement: "settled", payout: eur("20") };

  it("is booked in the entry that confirms it, and in no other", () => {
    const { entries } = withBooking({ record, entries: [SUBMITTED, CONFIRMED] });
    expect(entries.map(({ difference }) => difference)).toEqual([undefined, eur("20")]);
  });

  it("is not booked by a submission", () => {
    expect(withBooking({ record, entries: [SUBMITTED] }).record.booked).toEqual([]);
  });
});
