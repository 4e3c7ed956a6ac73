import { describe, expect, it } from "vitest";
import { EXAMPLES, example, examplesNamed } from "../../support/examples.ts";
import { ACCEPTED, bet, eur, ticket } from "../../support/messages.ts";
import { Testbed } from "../../support/testbed.ts";

describe.skipIf(!EXAMPLES)("Sportradar's published examples", () => {
  async function ticket3668(now) {
    const bed = new Testbed({ now });
    const settlement = example("ext-settlement-bet");
    const reply = { status: "accepted", signature: settlement.content.details.ticketSignature };
    const { body } = await bed.post("/v1/tickets", { request: example("placement-mixed-external-3668"), reply });
    return { bed, settlement, registered: body };
  }

  it("all register", async () => {
    const requests = [
      ...examplesNamed(/^placement-/).map(example),
      ticket("ways", example("fragments/bet-system-2of4-ways")),
      ticket("modifier", bet("1", example("fragments/selection-payout-modifier"))),
    ];
    expect(requests.length).toBeGreaterThan(2);
    for (const request of requests) {
      expect((await new Testbed().post("/v1/tickets", { request, reply: ACCEPTED })).status).toBe(201);
    }
  });

  it.each([
    ["ext-settlement-reply-accepted", "accepted", "settled"],
    ["ext-settlement-reply-rejected-207", "rejected", "lost"],
  ])("settle Ticket_3668 in its own time, with %s", async (name, status, betStatus) => {
    const { bed, settlement, registered } = await ticket3668(example(name).timestampUtc);
    expect(registered.bets.map((one) => one.maxPayout)).toEqual([eur("525.4"), eur("11")]);
    bed.script = [example(name).content];
    expect((await bed.send("/v1/settlements", settlement)).body).toMatchObject({
      status,
      reply: example(name).content,
    });
    expect(bed.received.map((request) => request.content)).toEqual([settlement.content]);
    expect((await bed.bet("Ticket_3668")).status).toBe(betStatus);
  });

  it.each([
    ["cashouts", "cashout-inform-ticket", "cashout-inform-reply-accepted"],
    ["cashouts", "cashout-inform-ticket", "cashout-inform-reply-rejected-204"],
    ["cashouts", "cashout-inform-ticket-partial", "cashout-inform-reply-ticket-partial"],
    ["cancellations", "cancel-ticket", "cancel-reply-ticket"],
    ["cancellations", "cancel-ticket-partial", "cancel-reply-ticket-partial"],
  ])("pass through %s: %s, answered by %s", async (path, request, reply) => {
    const bed = new Testbed();
    const { content } = example(reply);
    bed.script = [content, example("cancel-ack-reply-ticket").content];
    expect((await bed.send(`/v1/${path}`, example(request))).body).toMatchObject({
      status: content.status,
      reply: content,
    });
    await bed.clock.advance(1000);
    const expected = [request, ...(path === "cancellations" ? [reply.replace("reply", "ack")] : [])];
    expect(bed.received.map((one) => one.content)).toEqual(expected.map((name) => example(name).content));
  });

  it("need force for that settlement today", async () => {
    const { bed, settlement } = await ticket3668(Date.now());
    expect((await bed.post("/v1/settlements", settlement)).body).toMatchObject({
      status: 409,
      code: "deadline-passed",
      detail: expect.stringContaining("2023-09-08T11:45:04.000Z"),
    });
    bed.script = [example("ext-settlement-reply-accepted").content];
    expect((await bed.send("/v1/settlements?force=true&reason=late", settlement)).body.status).toBe("accepted");
  });
});
