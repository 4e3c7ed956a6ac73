import { describe, expect, it } from "vitest";
import { ActionPreviewResource, JobResource } from "../../functions/http/incidents/resources.ts";
import { PostedResultsResource, PreviewResource } from "../../functions/http/results/resources.ts";
import { waitFor } from "../../tools/local/wait-for.ts";
import { attentionFor, gateway, historyOf, mts, place, today, unique, WAIT } from "../support/deployed.ts";
import { subscribe } from "../support/events.ts";
import { bet, cash, cashout, eur, feedIds, forMts, settlement, ticket, uf } from "../support/messages.ts";

const closed = (id) => waitFor(`${id} to close`, async () => (await gateway.ticket(id)).status === "closed");

describe.concurrent("results and recovery on the deployed stack", () => {
  it("previews a result, settles a mixed bet by it, and reaches a ticket that is registered later", async () => {
    const [resultKey, match] = [unique("home/win? 100% "), unique()];
    const id = await place(unique(), bet("10", today("2", { resultKey }), uf("1.5", match)));
    const results = [{ resultKey }, feedIds(match)].map((pick) => ({ ...pick, result: { type: "win" } }));
    await mts.setResult(results[1]);
    expect(PreviewResource.parse(await gateway.previewResults(results))).toMatchObject({
      matched: 1,
      totals: eur("30"),
    });
    const request = ticket(unique(), bet("5", today("2", { resultKey })));
    const [late, reply] = [request.ticketId, await mts.place(forMts(request))];
    PostedResultsResource.parse(await gateway.postResults(results, WAIT));
    await gateway.registerTicket({ request, reply });

    await Promise.all([id, late].map(closed));
    expect([(await mts.ticket(id)).bets[0].payout, (await mts.ticket(late)).bets[0].payout]).toEqual([
      eur("30"),
      eur("10"),
    ]);
    expect((await gateway.result(resultKey)).progress.status).toBe("done");
  });

  it("publishes every entry of a history row that is large enough to be stored deflated", async () => {
    const resultKey = unique();
    const free = bet([{ ...cash("10"), type: "free" }], today("3", { resultKey }));
    const id = await place(unique(), ...Array(10).fill(free));
    const events = await subscribe(id);
    await gateway.postResults([{ resultKey, result: { type: "win" } }], WAIT);
    const held = async () => (await events()).filter(({ detail }) => detail.type === "needs-attention");
    await waitFor("ten events", async () => (await held()).length >= 10);
    expect((await held()).map(({ detail }) => detail.payout)).toEqual(Array(10).fill(eur("20")));
  });

  it("retries a rejected settlement, and resolves an unknown cash-out", async () => {
    const [rejected, unknown] = await Promise.all([1, 2].map(() => place(unique(), bet("10", today()))));
    await mts.fault({ type: "reject", code: -102, ticketId: rejected });
    await mts.fault({ type: "lose-request", ticketId: unknown });
    await mts.fault({ type: "reject", code: -209, ticketId: unknown });

    const { id } = await gateway.settle(settlement(rejected, "20"), WAIT);
    expect((await gateway.retry(id, "now enabled", WAIT)).status).toBe("accepted");
    const inDoubt = await gateway.cashOut(cashout(unknown, "5"), WAIT);
    expect(await attentionFor(unknown)).toMatchObject([{ reason: "unknown" }]);
    await gateway.resolve(inDoubt.id, "accepted", "Sportradar has it");
    expect((await historyOf(unknown)).at(-1)).toMatchObject({
      actor: "key:local",
      reason: "Sportradar has it",
      movement: "cashed-out",
    });
    expect(await attentionFor(unknown)).toEqual([]);
  });

  it("resolves an incident's settlement in a job, by its id at MTS", async () => {
    const ticketId = await place(unique(), bet("10", today()));
    await mts.fault({ type: "lose-reply", ticketId });
    await mts.fault({ type: "reject", code: -209, ticketId });
    await gateway.settle(settlement(ticketId, "20"), WAIT);
    const { incident, mtsId } = await waitFor("the unknown settlement", async () =>
      (await attentionFor(ticketId)).find(({ reason }) => reason === "unknown"),
    );
    const statuses = [{ id: mtsId, status: "accepted" }];
    const { preview, toPay } = ActionPreviewResource.parse(
      await gateway.previewAction(incident, "resolve", { statuses }),
    );
    const job = JobResource.parse(await gateway.act(incident, "resolve", "Sportradar has it", { preview, ...WAIT }));
    expect([toPay, job.counts.done, (await gateway.ticket(ticketId)).booked]).toEqual([eur("20"), 1, eur("20")]);
  });
});
