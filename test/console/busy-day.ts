import { runSweep } from "../../tools/local/run-sweep.ts";
import { waitFor } from "../../tools/local/wait-for.ts";
import { ACCEPTED, bet, cash, cashout, settlement, ticket } from "../support/messages.ts";
import { due, gateway, mts, place, stack, WAIT } from "./deployment.ts";

export const [REJECTED, UNKNOWN, HELD, NEAR, LOST] = [
  "WEB-48102377",
  "APP-48119054",
  "APP-48120861",
  "SHOP-47655210",
  "WEB-47590318",
];

/** Open bets for each day left, from 8 on. Most matches ended lately, or are still to come. */
const BETS_BY_DAY = [1, 0, 2, 1, 0, 1, 3, 2, 1, 2, 0, 3, 4, 2, 3, 5, 4, 6, 9, 7, 11, 14, 17, 12];
const STAKES = ["10", "25", "5", "50", "20", "100", "15"];
const ODDS = ["1.85", "2.4", "3.1", "1.62", "5.5"];

function backlog() {
  return BETS_BY_DAY.flatMap((count, offset) => {
    const bets = Array.from({ length: count }, (_, index) =>
      bet(
        [cash(STAKES[(offset + index) % 7], index % 4 === 3 ? "GBP" : "EUR")],
        due(8 + offset, ODDS[(offset * index + offset) % 5]),
      ),
    );
    return count > 0 ? { request: ticket(`WEB-${47_700_113 + offset * 17_389}`, ...bets), reply: ACCEPTED } : [];
  });
}

/** A desk's day: 114 open bets, and five items that need a person. */
export async function stageBusyDay() {
  await Promise.all([
    gateway.registerTickets(backlog()),
    place(REJECTED, bet("40", due(28, "3.25"))),
    place(UNKNOWN, bet("50", due(29, "2.1"))),
    place(HELD, bet([{ ...cash("20"), type: "free" }], due(29, "4.5", { resultKey: "darts/final/winner" }))),
    place(NEAR, bet("120", due(2, "2.75"))),
    place(LOST, bet("15", due(-1, "6"))),
    mts.fault({ type: "reject", code: -102, ticketId: REJECTED }),
    mts
      .fault({ type: "lose-request", ticketId: UNKNOWN })
      .then(() => mts.fault({ type: "reject", code: -209, ticketId: UNKNOWN })),
  ]);
  await Promise.all([
    gateway.settle(settlement(REJECTED, "130"), WAIT),
    gateway.cashOut(cashout(UNKNOWN, "71.40"), WAIT),
    gateway.postResults([{ resultKey: "darts/final/winner", result: { type: "win" } }], WAIT),
    runSweep(stack),
  ]);
  await waitFor("five items", async () => (await gateway.attention()).items.length === 5);
}
