import { beforeEach, describe, expect, it } from "vitest";
import { bet, cancellation, cash, DAY, eur, external, NOW, rejection, settlement, uf } from "../../support/messages.ts";
import { Testbed } from "../../support/testbed.ts";

const URL = "/v1/settlements";
let bed: Testbed;

beforeEach(async () => {
  bed = new Testbed();
  await bed.place("T", bet("10", external({ type: "fractional", numerator: "1", denominator: "3" })), bet("10", uf()));
});

describe("a settlement", () => {
  it("answers 202 with its location, then reaches MTS as it was written", async () => {
    const content = settlement("T", "13.30");
    const { status, headers, body } = await bed.post(URL, content);
    expect([status, headers.location]).toEqual([202, `/live/v1/transactions/${body.id}`]);
    const final = await bed.get(`/v1/transactions/${body.id}`, { prefer: "respond-async, wait=10" });
    expect(final).toMatchObject({ status: 200, body: { status: "accepted", attempts: 1, reply: { code: 0 } } });
    expect(bed.received).toMatchObject([{ operatorId: 9985, operation: "ticket-ext-settlement", content }]);
    expect(await bed.bet("T")).toMatchObject({ status: "settled", payout: eur("13.3") });
    expect((await bed.get("/v1/deadlines")).body.items).toEqual([]);
  });

  it("changes nothing when repeated a year later, and refuses other content under its id", async () => {
    const first = await bed.send(URL, settlement("T", "5"));
    await bed.clock.advance(365 * DAY);
    const { ticketSignature } = first.body.content.details;
    expect((await bed.send(URL, { content: settlement("T", "5", { ticketSignature }) })).body).toEqual(first.body);
    expect((await bed.post(`${URL}?force=true&reason=x`, settlement("T", "6"))).body.code).toBe("id-reused");
    expect(bed.received).toHaveLength(1);
  });

  it("is accepted once when two race for one bet", async () => {
    const posts = ["a", "a", "b"].map((id) => bed.request("POST", URL, settlement("T", "5", { id })));
    const answers = await bed.clock.run(Promise.all(posts));
    expect(answers.map(({ body }) => body.code ?? body.content.settlementId)).toEqual(["a", "a", "bet-closed"]);
    await bed.clock.advance(1000);
    expect(bed.received).toHaveLength(1);
  });

  it("may reach the ceiling rounded up to a cent, and other currencies are left to MTS", async () => {
    expect((await bed.post(`${URL}?dryRun=true`, settlement("T", "13.34"))).body.dryRun).toBe(true);
    expect((await bed.post(`${URL}?dryRun=true`, settlement("T", "0", { payout: [cash("99", "USD")] }))).status).toBe(
      200,
    );
    await bed.clock.advance(1000);
    expect([bed.received, (await bed.history("T")).length]).toEqual([[], 1]);
  });

  it("closes every bet at ticket level, under the sum of their ceilings", async () => {
    await bed.send(URL, settlement("T", "33", { betId: undefined }));
    expect(await bed.ticket("T")).toMatchObject({ status: "closed", payout: eur("33") });
  });

  it("gets no room at ticket level from a cancelled bet", async () => {
    await bed.send("/v1/cancellations", cancellation("T", { betId: "b1" }));
    expect((await bed.post(URL, settlement("T", "14", { betId: undefined }))).body.code).toBe("payout-too-high");
  });

  it("needs a person when a ticket-level -207 does not say which bet lost", async () => {
    await bed.place("U", bet("1", external(), uf()), bet("1", external(), uf()));
    bed.script = [rejection("ext-settlement", -207)];
    await bed.send(URL, settlement("U", "0", { betId: undefined }));
    expect(await bed.ticket("U")).toMatchObject({ status: "open", attention: [{ reason: "rejected" }] });
  });

  it("has the latest of its bets' deadlines at ticket level", async () => {
    await bed.place("U", bet("1", external()), bet("1", external("2", { expSettleTime: NOW + 5 * DAY })));
    await bed.pass(31 * DAY, DAY);
    expect((await bed.post(URL, settlement("U", "2"))).body.code).toBe("deadline-passed");
    expect((await bed.send(URL, settlement("U", "4", { betId: undefined }))).body.status).toBe("accepted");
    expect((await bed.ticket("U")).bets.map((one) => one.status)).toEqual(["settled", "settled"]);
  });

  it("goes through after the deadline when forced, with the reason on record", async () => {
    await bed.pass(31 * DAY, DAY);
    expect((await bed.post(URL, settlement("T", "5"))).body.detail).toContain("2027-02-09T00:00:00.000Z");
    await bed.send(`${URL}?force=true&reason=agreed with Sportradar`, settlement("T", "5"));
    expect(await bed.bet("T")).toMatchObject({ status: "settled", payout: eur("5") });
    expect(await bed.history("T", "transaction-submitted")).toMatchObject([
      { actor: "key:desk", reason: "agreed with Sportradar" },
    ]);
    expect(await bed.attention()).toEqual([]);
  });

  it.each([
    ["a payout over the ceiling", settlement("T", "13.35"), 422, "payout-too-high", -204],
    [
      "payouts that add up to too much",
      settlement("T", "0", { payout: [cash("9"), { ...cash("9"), type: "withheld" }] }),
      422,
      "payout-too-high",
      -204,
    ],
    ["a bet that MTS settles itself", settlement("T", "1", { betId: "b1" }), 422, "no-external-content", -205],
    ["a bet that the ticket lacks", settlement("T", "1", { betId: "b9" }), 422, "unknown-bet", undefined],
    ["another signature", settlement("T", "1", { ticketSignature: "AAAA" }), 409, "signature-mismatch", undefined],
    ["an unknown ticket without a signature", settlement("X", "1"), 404, "ticket-not-found", undefined],
    [
      "another operator's envelope",
      { operatorId: 1, content: settlement("T", "1") },
      422,
      "foreign-operator",
      undefined,
    ],
  ])("is refused for %s", async (_name, content, status, code, mtsCode) => {
    const { body, headers } = await bed.send(URL, content);
    expect([body.status, body.code, body.mtsCode]).toEqual([status, code, mtsCode]);
    expect(headers["content-type"]).toBe("application/problem+json");
    expect(await bed.history("T")).toHaveLength(1);
  });
});

describe("bad input", () => {
  const valid = settlement("T", "1");
  const withPayout = (payout) => settlement("T", "1", { payout });

  it.each([
    ["an empty body", "", "", /empty/],
    ["text that is not JSON", "{oops", "", /not valid JSON/],
    ["bytes that are not UTF-8", Buffer.from('{"a":"\xe9"}', "latin1"), "", /UTF-8/],
    ["a list", [], "", /object/],
    ["an amount as a number", withPayout([cash(1.5)]), "/details/payout/0/amount", /string such as/],
    ["an amount with a comma", { content: withPayout([cash("1,5")]) }, "/content/details/payout/0/amount", /point/],
    ["a negative amount", withPayout([cash("-1")]), "/details/payout/0/amount", /digits/],
    ["nine digits", withPayout([cash("123456789")]), "/details/payout/0/amount", /8 digits/],
    ["a lower-case currency", withPayout([cash("1", "eur")]), "/details/payout/0/currency", /ISO 4217/],
    ["six payouts", withPayout(Array(6).fill(cash("1"))), "/details/payout", /1 to 5/],
    ["no payouts", withPayout([]), "/details/payout", /1 to 5/],
    [
      "a betId at ticket level",
      { ...valid, details: { ...valid.details, type: "ticket" } },
      "/details/betId",
      /remove/,
    ],
    ["an unknown level", { ...valid, details: { type: "leg" } }, "/details/type", /"ticket", "bet"/],
    ["an unknown field", { ...valid, "no/te": 1 }, "/no~1te", /remove/],
    ["an id of 129 characters", { ...valid, settlementId: "x".repeat(129) }, "/settlementId", /128/],
    ["half a surrogate pair", { ...valid, settlementId: "\ud800" }, "/settlementId", /Unicode/],
    ["another operation", { operation: "ticket-cancel", content: valid }, "/operation", /ticket-ext-settlement/],
  ])("names the field for %s, and stores nothing", async (_name, body, pointer, detail) => {
    const before = bed.store.rows().length;
    const answer = await bed.post(URL, body);
    expect(answer.body).toMatchObject({ status: 400, errors: [{ pointer, detail: expect.stringMatching(detail) }] });
    expect(bed.store.rows()).toHaveLength(before);
  });

  it.each([
    ["force without a reason", "?force=true", "/query/reason"],
    ["a misspelt dryRun", "?dryrun=true", "/query/dryrun"],
  ])("refuses %s", async (_name, query, pointer) => {
    expect((await bed.post(URL + query, valid)).body.errors[0].pointer).toBe(pointer);
  });

  it("answers 413 to a body over the limit", async () => {
    expect((await bed.post(URL, JSON.stringify(valid).padEnd(300_000))).body.code).toBe("body-too-large");
  });

  it.each(["utf8", "utf16le"])("reads %s with a byte-order mark", async (encoding) => {
    expect((await bed.post(URL, Buffer.from(`\ufeff${JSON.stringify(valid)}`, encoding))).status).toBe(202);
  });
});
