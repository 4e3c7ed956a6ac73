import { expect, it } from "vitest";
import { gateway, mts, stack, today, unique } from "../support/deployed.ts";
import { bet, eur, forMts, ticket } from "../support/messages.ts";
import { cli, fileOf } from "../unit/cli/desk.ts";

const run = (...args) => cli([...args, "--json"], { MTS_SETTLE_URL: stack.apiUrl, MTS_SETTLE_KEY: stack.apiKey });

it("registers a book, settles one ticket by amount and one by result, and repeats nothing", async () => {
  const [byAmount, byResult, resultKey] = [unique(), unique(), unique("key")];
  const requests = [ticket(byAmount, bet("10", today())), ticket(byResult, bet("10", today("3", { resultKey })))];
  const book = await Promise.all(
    requests.map(async (request) => ({ request, reply: await mts.place(forMts(request)) })),
  );
  expect(await run("register", fileOf(JSON.stringify(book)))).toMatchObject({ code: 0, json: { registered: 2 } });

  const amounts = fileOf(`Ticket ID;Amount;Currency\r\n${byAmount};12,50;EUR\r\n`);
  const [settled, posted] = await Promise.all([
    run("settle", amounts, "--wait"),
    run("results", fileOf(`resultKey,result\n${resultKey},win\n`), "--wait"),
  ]);
  expect(settled).toMatchObject({ code: 0, json: { sent: 1, outcomes: { accepted: 1 } } });
  expect(posted).toMatchObject({ code: 0, json: { preview: { totals: eur("30") }, unmatched: [] } });
  expect((await mts.ticket(byAmount)).bets[0].payout).toMatchObject(eur("12.5"));
  expect((await gateway.ticket(byResult)).bets[0].computedSettlement).toBeDefined();

  expect(await run("settle", amounts)).toMatchObject({ code: 0, json: { sent: 0, alreadyStored: 1 } });
});
