/** @module-tag slow */

import { describe, expect, it } from "vitest";
import { ACCEPTED, bet, external, rejection, ticket } from "../../support/messages.ts";
import { fileOf, openDesk } from "./desk.ts";

const csv = (...rows) => fileOf(["ticketId,amount,currency", ...rows].join("\n"));
const BUSY = { status: 503, body: { status: 503, code: "busy", detail: "Send it again." } };

async function deskWith(count) {
  const desk = await openDesk();
  for (let n = 1; n <= count; n++) {
    await desk.bed.post("/v1/tickets", { request: ticket(`T${n}`, bet("10", external())), reply: ACCEPTED });
  }
  return desk;
}

describe("settle", () => {
  it("adds up a dry run exactly, names its gateway and changes nothing", async () => {
    const desk = await deskWith(3);
    const { code, stdout, stderr } = await desk.run("settle", csv("T1,0.1,EUR", "T2,0.2,EUR", "T3,5,GBP"), "--dry-run");
    expect([code, desk.writes()]).toEqual([0, []]);
    expect(stdout).toContain("  0.3 EUR\n  5 GBP\n");
    expect(stderr).toBe(`Gateway: ${desk.url} (from MTS_SETTLE_URL)\n`);
  });

  it("makes no call for a file with a malformed row", async () => {
    const desk = await deskWith(2);
    const { code, stderr } = await desk.run("settle", csv("T1,5,EUR", 'T2,"1,234",EUR'));
    expect([code, desk.calls]).toEqual([3, []]);
    expect(stderr).toContain('row 3: The amount "1,234" is ambiguous');
  });

  it("sends nothing when the ledger refuses a row of a later batch, unless told to skip it", async () => {
    const desk = await deskWith(501);
    const file = csv(...Array.from({ length: 500 }, (_, n) => `T${n + 1},20,EUR`), "T501,21,EUR");
    const { code, json } = await desk.run("settle", file, "--json");
    expect([code, json.sent, desk.writes()]).toEqual([3, 0, []]);
    expect(json.refused).toEqual([{ row: 502, code: "payout-too-high", detail: expect.stringContaining("--force") }]);
    expect(await desk.run("settle", file, "--json", "--skip-refused")).toMatchObject({ code: 3, json: { sent: 500 } });
  });

  it("finishes an interrupted run without settling anything twice", async () => {
    const desk = await deskWith(5);
    desk.bed.dropStarts = true;
    await desk.run("settle", csv("T4,12.5,EUR", "T2,12.5,EUR", "T5,12.5,EUR"));
    const resaved = fileOf(`Ticket ID;Amount;Currency\n${[1, 2, 3, 4, 5].map((n) => `T${n};12,50;EUR\n`).join("")}`);
    const { json } = await desk.run("settle", resaved, "--json");
    expect(json).toMatchObject({ sent: 2, alreadyStored: 3, totals: [{ currency: "EUR", amount: "25" }] });

    desk.bed.dropStarts = false;
    await desk.bed.pass(30 * 60_000);
    const again = await desk.run("settle", resaved, "--json", "--wait");
    expect(again).toMatchObject({ code: 0, json: { sent: 0, alreadyStored: 5, outcomes: { accepted: 5 } } });
    expect(desk.settlementsAtMts()).toHaveLength(5);
  });

  it("resends the items that came back busy, in order", async () => {
    const desk = await deskWith(3);
    desk.intercept = async (call, forward) => {
      if (call !== desk.writes()[0]) return forward(call);
      const answer = await forward({ ...call, body: { items: [call.body.items[1]] } });
      return { ...answer, body: { items: [BUSY, ...answer.body.items, BUSY] } };
    };
    const { code, json } = await desk.run("settle", csv("T1,1,EUR", "T2,1,EUR", "T3,1,EUR"), "--wait", "--json");
    expect([code, json.outcomes]).toEqual([0, { accepted: 3 }]);
    expect(desk.writes()[1].body.items.map((item) => item.details.ticketId)).toEqual(["T1", "T3"]);
  });

  it("gives up on items that stay busy, and says to run it again", async () => {
    const desk = await deskWith(1);
    desk.intercept = () => ({ status: 200, body: { items: [BUSY] } });
    const { code, json } = await desk.run("settle", csv("T1,1,EUR"), "--json");
    expect([code, json.error.detail]).toEqual([4, expect.stringContaining("Run the same command again")]);
  });

  it("tells a rejection from an outcome that is still pending", async () => {
    const desk = await deskWith(2);
    desk.bed.script.push(rejection("ext-settlement", -204));
    const rejected = await desk.run("settle", csv("T1,1,EUR"), "--wait");
    expect([rejected.code, rejected.stderr]).toEqual([6, expect.stringContaining('row 2: Ticket "T1" is rejected')]);
    desk.bed.offline = true;
    expect((await desk.run("settle", csv("T2,1,EUR"), "--timeout", "1")).code).toBe(7);
  });

  it("corrects a settled bet only when forced with a reason", async () => {
    const desk = await deskWith(1);
    await desk.run("settle", csv("T1,1,EUR"));
    const file = csv("T1,2,EUR");
    expect((await desk.run("settle", file)).code).toBe(3);
    expect((await desk.run("settle", file, "--force")).code).toBe(2);
    expect((await desk.run("settle", file, "--force", "--reason", "Typing error")).code).toBe(0);
    expect((await desk.bed.history("T1", "transaction-submitted")).at(-1).reason).toBe("Typing error");
  });
});
