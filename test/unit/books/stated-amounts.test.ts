import { describe, expect, it } from "vitest";
import { stepsOf } from "../../../functions/domain/books/decide.ts";
import { statedAmounts } from "../../../functions/domain/books/stated-amounts.ts";
import { basisOf } from "../../../functions/domain/records/due.ts";
import { B0, B1 } from "../../support/lenient-desk.ts";
import { eur } from "../../support/messages.ts";
import { confirming, summary, ticketWith } from "../../support/ticket-states.ts";

const known = (amount) => ({ type: "known", payout: eur(amount) });
const due = (amount) => ({ due: known(amount) });
const IN_DOUBT = { due: { type: "undecided", resultHold: { why: "Placed after the result.", payout: eur("20") } } };
const GAIN = { payout: eur("30"), gain: eur("10"), at: 200 };
const NO_ID = { betId: undefined };
const UNCHECKED = { mustMatch: "any-due" };

const withFirstBet = (ticket, facts) => ({ ...ticket, bets: ticket.bets.with(0, { ...ticket.bets[0], ...facts }) });

/** Each amount that a person is asked to resettle, such as "b0 20". */
const listed = (ticket) =>
  stepsOf(ticket, 300).flatMap(({ type, betId = "ticket", stated }) =>
    type === "needs-resettlement" ? `${betId} ${stated.amount[0]?.amount ?? "0"}` : [],
  );

describe("a bet's amount of 20", () => {
  const FIRST = summary(1, "settlement", "20", B0);
  const settled = (...bets) => confirming(ticketWith(...bets), FIRST);

  it("is not listed while its resettlement at the due is on its way", () => {
    expect(listed({ ...settled(due("5"), {}), queue: [summary(2, "settlement", "5", B0)] })).toEqual([]);
  });

  it("gives way to a pending settlement of its ticket, if that has no other bet", () => {
    const ticket = { ...settled({}), queue: [summary(2, "settlement", "5")] };
    expect(statedAmounts(ticket)).toMatchObject([{ betId: "b0", amount: eur("5") }]);
  });

  it("is listed though the ticket's other bets have been closed since", () => {
    const later = [summary(2, "settlement", "10", B1), summary(3, "cashout", "4")];
    expect(listed(confirming(settled(due("5"), due("10"), {}), ...later))).toEqual(["b0 20"]);
  });

  it("is listed beside a later total that cannot be checked yet", () => {
    expect(listed(confirming(settled(due("5"), {}), summary(2, "settlement", "30")))).toEqual(["b0 20"]);
  });

  it("is not listed if it is unknown, and a later total is what the ticket is due", () => {
    const ticket = confirming(ticketWith(due("5"), due("10")), summary(2, "settlement", "15"));
    expect(listed({ ...ticket, unknown: [FIRST] })).toEqual([]);
  });

  it("is not listed for the gain that a payout modifier gives another bet", () => {
    expect(listed(settled({}, { pendingCorrection: { ...known("30"), ...GAIN } }))).toEqual([]);
  });

  it("is listed once a rule makes the suggestion of 15 its due, if a person chose it while the bet was held", () => {
    const chosen = { ...FIRST, basis: basisOf(known("15")), mustMatch: "known-due" };
    expect(listed(confirming(ticketWith(due("15")), chosen))).toEqual(["b0 20"]);
  });

  it("is listed though it is what is suggested, if one of the assumptions favours a late bet", () => {
    const assumptions = [{ code: "rule-not-set", rule: "freeStakes" }, { code: "late-bet" }];
    expect(listed(settled({ due: { type: "suggested", payout: eur("20"), assumptions } }))).toEqual(["b0 20"]);
  });

  it("stands if it was forced at today's due, though a result was in doubt meanwhile", () => {
    const forced = { ...FIRST, basis: basisOf(known("15")) };
    expect(listed(confirming(ticketWith({ ...due("15"), movedWhileHeld: 1 }), forced))).toEqual([]);
  });

  it("stands with its correction while the bet is due what it was at that correction", () => {
    const ticket = confirming(ticketWith(due("25"), {}), { ...FIRST, ...UNCHECKED });
    expect(listed(withFirstBet(ticket, { correction: { ...GAIN, basis: basisOf(known("25")) } }))).toEqual([]);
  });

  it("stands with a correction that was booked after a result in doubt had changed", () => {
    expect(listed(withFirstBet(settled({ movedWhileHeld: 1 }), { correction: GAIN }))).toEqual([]);
  });

  it("is listed with its correction if the bet's due is no longer known", () => {
    const correction = { ...GAIN, basis: basisOf(known("30")) };
    expect(listed(withFirstBet(settled({}), { correction }))).toEqual(["b0 30"]);
  });
});

describe("a pending settlement of 20 on a bet that is due 10", () => {
  const SETTLEMENT = summary(2, "settlement", "20", { ...B0, ...UNCHECKED, basis: basisOf(known("10")) });
  const half = { ...B0, share: "0.5" };

  it.each([
    ["a partial cash-out is behind it", [SETTLEMENT, summary(3, "cashout", "4", half)]],
    ["a full cash-out is ahead of it", [summary(1, "cashout", "4", B0), SETTLEMENT]],
    ["a declined cash-out is ahead of it", [{ ...summary(1, "cashout", "4", half), effect: undefined }, SETTLEMENT]],
  ])("is listed though %s", (_, queue) => {
    expect(listed({ ...ticketWith(due("10")), queue })).toEqual(["b0 20"]);
  });
});

describe("a ticket's total of 30", () => {
  const TOTAL = summary(1, "settlement", "30");
  const RAISED = { pendingCorrection: { ...GAIN, type: "suggested", assumptions: [{ code: "amount-shared" }] } };

  it("is listed while one bet's result is in doubt, if no person decided on it", () => {
    expect(listed(confirming(ticketWith(IN_DOUBT, due("10")), { ...TOTAL, ...UNCHECKED }))).toEqual(["ticket 30"]);
  });

  it("is listed when the result that is in doubt changes, if a person chose it", () => {
    const ticket = ticketWith({ ...IN_DOUBT, movedWhileHeld: 1 }, due("10"));
    expect(listed(confirming(ticket, { ...TOTAL, mustMatch: "known-due" }))).toEqual(["ticket 30"]);
  });

  it("is not listed for a payout modifier's gain while it is still on its way", () => {
    expect(listed({ ...ticketWith(RAISED, {}), queue: [TOTAL] })).toEqual([]);
  });

  it("is not listed for a payout modifier's gain if it is what the ticket is due with that gain", () => {
    expect(listed(withFirstBet(confirming(ticketWith(due("20"), due("10")), TOTAL), RAISED))).toEqual([]);
  });
});

describe("two bets without ids", () => {
  const stepsFor = (first, second = due("10")) =>
    stepsOf(ticketWith({ ...NO_ID, ...first }, { ...NO_ID, ...second }), 300);

  it("are listed together when one that MTS said was lost has won", () => {
    const ticket = ticketWith({ ...NO_ID, ...due("20") }, { ...NO_ID, external: false });
    expect(statedAmounts(confirming(ticket, summary(1, "loss")))).toMatchObject([{ bets: [0, 1], due: known("20") }]);
  });

  it("both wait out the delay of one", () => {
    expect(stepsFor({ ...due("20"), settleAt: 400 })).toMatchObject([{ type: "delay", payout: eur("30") }]);
  });

  it("are both held while the result of one is disputed", () => {
    const steps = stepsFor({ ...due("20"), dispute: { holdsBet: true } });
    expect(steps).toMatchObject([{ type: "hold", causes: [{ code: "result-disputed" }] }]);
  });

  it("are not given one bet's amount as a suggestion while its result is in doubt", () => {
    expect(stepsFor(IN_DOUBT)).toMatchObject([{ type: "hold-for-result", resultHold: { payout: undefined } }]);
  });
});
