import { expect, it } from "vitest";
import { waitFor } from "../../tools/local/wait-for.ts";
import { http, mts } from "../support/deployed.ts";
import { EXAMPLES, example, examplesNamed } from "../support/examples.ts";

const PATHS = { cashout: "cashouts", cancel: "cancellations", payout: "payout-modifier-settlements" };

it.skipIf(!EXAMPLES)("passes Sportradar's published requests to MTS with their content unchanged", async () => {
  const names = examplesNamed(/^(cashout-(inform|build)-ticket|cancel-ticket|payout-modifier)/);
  expect(names.length).toBeGreaterThan(5);
  for (const name of names) {
    const { content, operation } = example(name);
    const { status } = await http("POST", `/v1/${PATHS[name.split("-")[0]]}`, { body: JSON.stringify(example(name)) });
    expect([200, 202]).toContain(status);
    const ticketId = (content.cashout ?? content).details?.ticketId;
    const isIt = (request) => request.operation === operation && request.content.reference === content.reference;
    expect((await waitFor(name, async () => (await mts.received(ticketId)).find(isIt))).content).toEqual(content);
  }
});
