import { beforeEach, describe, expect, it } from "vitest";
import { LOST, leg, underR, VOID, WIN } from "../../support/desk.ts";
import { at, DISPUTED, DoubleDesk, EARLIER, FORCE, paid } from "../../support/double.ts";
import { iso } from "../../support/feed.ts";
import { bet, MINUTE, NOW, ticket } from "../../support/messages.ts";

const IN_THE_WINDOW = NOW - 20 * MINUTE;
const AFTER_THE_RESULT = NOW - MINUTE;

let desk: DoubleDesk;

function registerAs(placedAt, query = "") {
  const request = ticket("T", bet("10", leg(), leg("L", "3")));
  const reply = { status: "accepted", signature: "c2ln" };
  return desk.post(`/v1/tickets${query}`, { request, reply, placedAt: placedAt && iso(placedAt) });
}

beforeEach(async () => {
  desk = new DoubleDesk();
  await desk.say(WIN, at(-5));
  await desk.say(VOID, { placedFrom: iso(NOW - 30 * MINUTE), placedUntil: iso(NOW - 10 * MINUTE) });
});

describe("a registration that is repeated with another placedAt", () => {
  it("is still a repeat, and the first time stands", async () => {
    await registerAs(EARLIER);
    const { status, body } = await registerAs(IN_THE_WINDOW);
    expect(status).toBe(200);
    expect(body.placedAt).toBe(iso(EARLIER));
  });

  it.each([
    [EARLIER, IN_THE_WINDOW],
    [IN_THE_WINDOW, EARLIER],
    [EARLIER, AFTER_THE_RESULT],
  ])("disputes a bet whose amount depends on it (%s, then %s)", async (first, second) => {
    await registerAs(first);
    await registerAs(second);
    expect(await desk.outcome()).toEqual(DISPUTED);
  });

  it.each([
    [EARLIER, "T 60"],
    [IN_THE_WINDOW, "T 30"],
  ])("is settled once a person forces the time %s", async (time, amount) => {
    await registerAs(EARLIER);
    await registerAs(IN_THE_WINDOW);
    await desk.outcome();
    expect((await desk.attention())[0].detail).toContain('with "placedAt" and force');
    await registerAs(time, FORCE);
    expect(await desk.outcome()).toEqual(paid(amount));
  });

  it("lists a bet that is settled already", async () => {
    await registerAs(EARLIER);
    await desk.outcome();
    await registerAs(IN_THE_WINDOW);
    expect(await desk.listed()).toEqual(["result-disputed"]);
  });

  it("troubles nobody if the amount is the same at both times", async () => {
    for (const seconds of [0, 1, 2, 3, 4, 5, 6]) await registerAs(EARLIER + seconds * 1000);
    expect(await desk.outcome()).toEqual(paid("T 60"));
  });

  it("is recorded once, however often it is repeated", async () => {
    for (const time of [EARLIER, IN_THE_WINDOW, IN_THE_WINDOW, EARLIER, undefined]) await registerAs(time);
    expect(await desk.history("T", "ticket-registered")).toHaveLength(2);
  });
});

it.each([
  ["", "result-disputed"],
  [FORCE, "result-changed"],
])("lists a bet that a modifier paid, if it is then said to be placed after that (%s)", async (query, reason) => {
  const request = ticket("T", bet("10", underR(leg("M"))));
  const register = (placedAt, more) =>
    desk.do(`/v1/tickets${more}`, {
      request,
      reply: { status: "accepted", signature: "c2ln" },
      placedAt: iso(placedAt),
    });
  await register(EARLIER, "");
  await desk.modify(WIN);
  await desk.clock.advance(10 * MINUTE);
  await desk.results({ M: LOST });
  expect(await desk.paid()).toEqual(["T 20"]);
  await register(NOW + 5 * MINUTE, query);
  expect(await desk.listed()).toEqual([reason]);
});
