import { beforeEach, describe, expect, it } from "vitest";
import { VOID, WIN } from "../../support/desk.ts";
import { DISPUTED, DoubleDesk, EARLIER, FORCE, paid, UNDECIDED } from "../../support/double.ts";
import { iso } from "../../support/feed.ts";
import { MINUTE, SECOND } from "../../support/messages.ts";

let desk: DoubleDesk;

const until = (after) => ({ resultKey: "K", placedUntil: iso(EARLIER + after) });

beforeEach(async () => {
  desk = new DoubleDesk();
  await desk.double();
  await desk.say(WIN);
});

describe.each([
  ["a voided window", { result: VOID }, { result: UNDECIDED }, "T 30"],
  ["a deduction", { deduction: "0.25" }, { deduction: "0" }, "T 52.5"],
  ["a deduction, as if it were a result,", { deduction: "0.25" }, { result: UNDECIDED }, "T 52.5"],
])("%s that is taken back", (_, said, takeBack, amount) => {
  beforeEach(() => desk.state({ ...until(0), ...said }));

  it.each([SECOND, -SECOND])("with its end %d ms off is disputed, until a person forces it", async (off) => {
    await desk.state({ ...until(off), ...takeBack }, FORCE);
    expect(await desk.outcome()).toEqual(DISPUTED);
    await desk.state({ ...until(0), ...said }, FORCE);
    expect(await desk.outcome()).toEqual(paid(amount));
  });

  it("with a quite different end stands", async () => {
    await desk.state({ ...until(20 * MINUTE), ...takeBack });
    expect(await desk.outcome()).toEqual(paid(amount));
  });
});
