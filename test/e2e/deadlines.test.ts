import { expect, it } from "vitest";
import { waitFor } from "../../tools/local/wait-for.ts";
import { attentionFor, gateway, historyOf, place, today, unique, WAIT } from "../support/deployed.ts";
import { subscribe } from "../support/events.ts";
import { bet, DAY, HOUR, settlement } from "../support/messages.ts";

// No end-to-end test invokes the sweep, so only the schedule can make this one pass.
it("warns and records a default loss when the schedule fires, and publishes each outcome", async () => {
  const id = unique();
  const events = await subscribe(id);
  const endedAgo = (ms) => bet("10", today("2", { expSettleTime: Date.now() - ms }));
  await place(id, endedAgo(0), endedAgo(30 * DAY - HOUR), endedAgo(31 * DAY));
  await gateway.settle(settlement(id, "20"), WAIT);

  await waitFor("three events", async () => (await events()).length >= 3, 150_000);
  const published = (await events()).map((event) => [event.detail.betId, event["detail-type"]]);
  expect(published.sort()).toEqual([
    ["b0", "transaction-accepted"],
    ["b1", "deadline-warning"],
    ["b2", "lost-by-default"],
  ]);
  expect(await historyOf(id)).toEqual(expect.arrayContaining((await events()).map((event) => event.detail)));
  expect((await gateway.ticket(id)).bets.map((one) => one.status)).toEqual(["settled", "open", "lost-by-default"]);
  expect((await attentionFor(id)).map((item) => item.reason)).toEqual(["deadline-near", "lost-by-default"]);
  const { items } = await gateway.deadlines({ before: new Date(Date.now() + DAY).toISOString() });
  expect(items.filter((item) => item.ticketId === id)).toMatchObject([{ betId: "b1" }]);
});
