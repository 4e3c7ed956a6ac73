import { beforeEach, describe, expect, it } from "vitest";
import { Desk, feedLeg, LOST, leg, underR, VOID, WIN, withoutId } from "../../support/desk.ts";
import { bet, cashout, forMts, MINUTE, rejection, settlement, ticket } from "../../support/messages.ts";

const WHOLE = { betId: undefined, id: "whole" };

let desk: Desk;

beforeEach(() => {
  desk = new Desk();
});

/** The first attempt gets no reply, and the resend is refused. */
async function unknown(url, content, fate = "lose-request") {
  desk.script = [fate, rejection(content.type, -90003)];
  const { id, status } = await desk.do(url, content);
  expect(status).toBe("unknown");
  return id;
}

async function loseByDefault() {
  await desk.clock.advance(Date.parse((await desk.bet("T")).deadline) - desk.clock.now());
  await desk.sweep();
}

describe("a default loss", () => {
  it("that a modifier has corrected is listed when its results raise it further", async () => {
    await desk.place("T", bet("10", underR(leg("a")), leg("b", "3")));
    await loseByDefault();
    await desk.modify(WIN);
    await desk.results({ a: LOST, b: VOID });
    expect(await desk.listed()).toEqual(["correction-unconfirmed 20"]);
    await desk.force({ b: WIN });
    expect(await desk.listed()).toEqual(["correction-unconfirmed", "result-changed 60"]);
  });

  it("has its correction taken back when MTS answers its settlement with -207", async () => {
    await desk.place("T", bet("10", underR(leg())));
    await loseByDefault();
    await desk.modify(WIN);
    desk.rejectNext("ext-settlement", -207);
    await desk.do("/v1/settlements?force=true&reason=late", settlement("T", "20"));
    expect([await desk.owed(), await desk.listed()]).toEqual(["0", ["rejected"]]);
  });

  it("suggests no amount while a cash-out on it is in doubt", async () => {
    await desk.place("T", bet("10", leg()));
    await unknown("/v1/cashouts", cashout("T", "5", { betId: "b0", percentage: "0.5" }));
    await loseByDefault();
    await desk.results({ K: WIN });
    expect(await desk.listed()).toEqual(["unknown", "lost-by-default"]);
  });

  it("suggests the ticket's amount without waiting for its Sportradar bet", async () => {
    await desk.place("T", withoutId(bet("10", leg())), withoutId(bet("10", feedLeg("feed", 1))));
    await loseByDefault();
    await desk.results({ K: WIN });
    expect(await desk.listed()).toEqual(["lost-by-default 20"]);
  });
});

describe("a settlement by hand", () => {
  it("stays disputed while a later cash-out is in doubt", async () => {
    await desk.place("T", bet("10", leg()));
    await desk.settle("0");
    await unknown("/v1/cashouts?force=true&reason=paid", cashout("T", "5", { betId: "b0" }));
    await desk.results({ K: WIN });
    expect(await desk.listed()).toEqual(["unknown", "result-changed"]);
  });

  it("is not disputed on a bet that was cashed out", async () => {
    await desk.place("T", bet("10", leg()));
    await desk.do("/v1/cashouts", cashout("T", "5", { betId: "b0" }));
    await unknown("/v1/settlements?force=true&reason=sure", settlement("T", "20"));
    await desk.results({ K: LOST });
    expect(await desk.listed()).toEqual(["unknown"]);
  });

  it("that was forced keeps its basis when it is resolved as rejected and then retried", async () => {
    await desk.place("T", bet("10", leg()));
    await desk.do("/v1/delivery/pause", { reason: "checking" });
    await desk.results({ K: WIN });
    await desk.recover("withdraw", (await desk.bet("T")).computedSettlement);
    await desk.do("/v1/delivery/resume", { reason: "checked" });
    const id = await unknown("/v1/settlements?force=true&reason=goodwill", settlement("T", "15"));
    await desk.recover("resolve", id, { status: "rejected" });
    await desk.recover("retry", id);
    expect([await desk.owed(), await desk.listed()]).toEqual(["15", []]);
  });
});

describe("a ticket's total", () => {
  beforeEach(() => desk.place("T", bet("10", underR(leg("a"))), bet("10", leg("b"))));

  it("cannot be less than a bet's corrected amount", async () => {
    await desk.settle("0");
    await desk.modify(WIN);
    await desk.settle("5", WHOLE);
    expect([await desk.owed(), await desk.listed()]).toEqual(["20", ["result-changed", "total-unclear"]]);
  });

  it("closes a bet that a -207 left, and cannot be less than the other's amount", async () => {
    await desk.settle("20");
    desk.rejectNext("ext-settlement", -207);
    await desk.settle("0", { id: "second", betId: "b1" });
    await desk.resettle("19.99", { betId: undefined });
    expect([await desk.owed(), await desk.listed()]).toEqual(["20", ["total-unclear"]]);
  });

  it("stands on the ticket's due when a -207 to it closes one bet", async () => {
    await desk.results({ a: WIN });
    desk.rejectNext("ext-settlement");
    await desk.results({ b: WIN });
    desk.rejectNext("ext-settlement", -207);
    await desk.settle("40", WHOLE);
    expect([(await desk.bet("T", 1)).status, await desk.listed()]).toEqual(["lost", ["rejected"]]);
  });

  it("is not replaced by the amount of the one bet that it closed", async () => {
    await desk.settle("20");
    await desk.settle("40", WHOLE);
    await desk.resettle("15", { betId: "b1" });
    expect([await desk.owed(), await desk.listed()]).toEqual(["40", ["total-unclear"]]);
  });

  it("replaces every bet's amount once it turns out that none was open", async () => {
    await desk.settle("20");
    const id = await unknown("/v1/settlements", settlement("T", "20", { id: "second", betId: "b1" }), "lose-reply");
    await desk.resettle("10", { betId: undefined });
    await desk.recover("resolve", id, { status: "accepted" });
    expect([await desk.owed(), await desk.listed()]).toEqual(["10", []]);
  });

  it("is compared with a ticket-level cash-out once, whatever that closed", async () => {
    await desk.results({ b: LOST });
    await desk.do("/v1/cashouts", cashout("T", "4.5"));
    await unknown("/v1/settlements?force=true&reason=sure", settlement("T", "4.5", WHOLE));
    await desk.force({ b: WIN });
    expect(await desk.listed()).toEqual(["unknown", "result-changed 24.5"]);
  });
});

describe("a registration that comes late", () => {
  async function placeOnly() {
    const request = ticket("T", bet("10", leg()));
    const reply = desk.mts.place(forMts(request));
    return {
      signed: { ticketSignature: reply.content.signature },
      register: () => desk.do("/v1/tickets", { request, reply }),
    };
  }

  it("does not bring a dismissed item back", async () => {
    const { signed, register } = await placeOnly();
    desk.rejectNext("ext-settlement");
    await desk.settle("20", signed);
    expect(await desk.listed()).toEqual(["rejected"]);
    await desk.dismissAll();
    await register();
    expect(await desk.listed()).toEqual([]);
  });

  it("shows that a bet's settlement put its ticket's failed one right", async () => {
    const { signed, register } = await placeOnly();
    desk.rejectNext("ext-settlement");
    await desk.settle("20", { ...signed, ...WHOLE });
    await desk.settle("20", signed);
    expect(await desk.listed()).toEqual(["rejected"]);
    await register();
    expect(await desk.listed()).toEqual([]);
  });
});

it("answers a repeat with its transaction, though that was accepted between the two rows of one read", async () => {
  await desk.place("T", bet("10", leg()));
  const { id } = await desk.settle("20");
  const { ledger } = desk.ports;
  const read = ledger.recordAndTransaction.bind(ledger);
  ledger.recordAndTransaction = async (...names) => {
    ledger.recordAndTransaction = read;
    return { record: (await read(...names)).record };
  };
  expect(await desk.settle("20")).toMatchObject({ id, status: "accepted" });
});

it("keeps its own settlement back while the ticket cannot hear that the result changed", async () => {
  await desk.place("T", bet("10", leg()));
  desk.offline = true;
  await desk.results({ K: WIN });
  const row = desk.store.peek({ pk: "TICKET#T", sk: "PLACEMENT" });
  await desk.store.putAll([{ ...row, data: "{}" }]);
  await desk.force({ K: LOST });
  desk.offline = false;
  await desk.pass(30 * MINUTE);
  expect(await desk.sent()).toEqual([]);
  await desk.store.putAll([row]);
  await desk.pass(60 * MINUTE);
  expect([await desk.sent(), await desk.listed()]).toEqual([["0"], []]);
});

it("keeps a corrected total over a bet whose own settlement is confirmed late", async () => {
  await desk.place("T", bet("10", leg()), bet("10", leg("L")));
  await desk.settle("20");
  const late = await unknown("/v1/settlements", settlement("T", "20", { id: "late", betId: "b1" }));
  await desk.resettle("25", { betId: undefined });
  await desk.resettle("15", { betId: undefined });
  await desk.recover("resolve", late, { status: "accepted" });
  expect((await desk.bet("T", 1)).payout).toEqual([]);
  expect(await desk.listed()).toEqual([]);
  expect(await desk.owed()).toBe("15");
});

it("does not send its own settlement if a paid cash-out is stored after the sender has read the ticket", async () => {
  await desk.place("T", bet("10", leg()));
  const { store } = desk;
  const [commit, admit] = [store.commit.bind(store), desk.ports.breaker.admit.bind(desk.ports.breaker)];
  desk.ports.breaker.admit = async (traffic) => {
    desk.ports.breaker.admit = admit;
    // The reconciliation that follows the cash-out is lost, so only the cash-out's own commit can stop the sender.
    let commits = 0;
    store.commit = (writes) => (commits++ === 0 ? commit(writes) : Promise.reject(new Error("The function died")));
    await desk.request("POST", "/v1/cashouts", cashout("T", "15"));
    store.commit = commit;
    return admit(traffic);
  };
  await desk.results({ K: WIN });
  expect(await desk.sent()).toEqual([]);
  expect(await desk.owed()).toBe("15");
});
