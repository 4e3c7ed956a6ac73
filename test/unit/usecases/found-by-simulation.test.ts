import { beforeEach, describe, expect, it } from "vitest";
import { bet, cancellation, cashout, eur, external, rejection, settlement } from "../../support/messages.ts";
import { Testbed } from "../../support/testbed.ts";

let bed: Testbed;

/** MTS applies it, the reply is lost, and the resend is refused. */
async function appliedUnheard(url, content) {
  bed.script = ["lose-reply", rejection(content.type, -90003)];
  const { body } = await bed.send(url, content);
  expect(body.status).toBe("unknown");
  return body.id;
}

const resolve = (id, status = "accepted") =>
  bed.post(`/v1/transactions/${id}/resolve`, { status, reason: "asked Sportradar" });

beforeEach(async () => {
  bed = new Testbed();
  await bed.place("T", bet("10", external("5")));
});

describe("an unknown partial that is resolved as accepted after the rest of the bet was settled", () => {
  it("books the cash-out's money beside the settlement", async () => {
    const id = await appliedUnheard("/v1/cashouts", cashout("T", "8", { betId: "b0", percentage: "0.5" }));
    await bed.send("/v1/settlements", settlement("T", "25"));
    await resolve(id);
    expect(await bed.bet("T")).toMatchObject({
      status: "settled",
      payout: eur("25"),
      partialCashout: { percentage: "0.5", payout: eur("8") },
    });
    expect((await bed.history("T")).at(-1)).toMatchObject({ movement: "cashed-out", difference: eur("8") });
  });

  it("books the cancelled share", async () => {
    const id = await appliedUnheard("/v1/cancellations", cancellation("T", { betId: "b0", percentage: "0.2" }));
    await bed.send("/v1/settlements", settlement("T", "40"));
    await resolve(id);
    expect(await bed.bet("T")).toMatchObject({ status: "settled", partialCancellation: { percentage: "0.2" } });
  });
});
