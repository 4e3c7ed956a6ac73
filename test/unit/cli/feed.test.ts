/** @module-tag slow */

import { expect, it } from "vitest";
import { lost, rolledBack, won } from "../../support/feed.ts";
import { bet, eur, external, HOUR, uf } from "../../support/messages.ts";
import { fileOf, openDesk } from "./desk.ts";

const xml = (content) => fileOf(content, "message.xml");

async function withAMixedBet() {
  const desk = await openDesk();
  await desk.bed.place("T", bet("10", external("2", { resultKey: "k" }), uf("3")));
  desk.bed.script = [{ type: "ext-settlement-reply", status: "accepted", code: 0 }];
  await desk.bed.send("/v1/results", { results: [{ resultKey: "k", result: { type: "win" } }] });
  return desk;
}

it("posts messages in the order given, and says what became of each", async () => {
  const desk = await withAMixedBet();
  const files = [won({ after: HOUR }), "<alive/>", won({ after: HOUR })].map(xml);
  const { code, stdout } = await desk.run("feed", ...files, "--wait");
  expect([
    code,
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split("message.xml: ")[1]),
  ]).toEqual([
    0,
    [
      "bet_settlement of sr:match:1, stored. 1 market, 1 outcome with bets. Bets: 1 settled.",
      "alive, ignored.",
      "bet_settlement of sr:match:1, unchanged. 1 market, 1 outcome with bets. Bets: 1 settled.",
    ],
  ]);
  expect((await desk.bed.bet("T")).payout).toEqual(eur("60"));
});

it("sends nothing if a file is refused, unless told to skip it", async () => {
  const desk = await withAMixedBet();
  const files = [won({ after: HOUR }), lost().slice(0, -5), won().padEnd(5 * 2 ** 20)].map(xml);
  const { code, json } = await desk.run("feed", ...files, "--json");
  expect([code, json.refused.map((one) => one.code), desk.writes()]).toEqual([
    3,
    ["invalid-request", "body-too-large"],
    [],
  ]);
  expect((await desk.run("feed", ...files, "--json", "--skip-refused")).json.items).toMatchObject([
    { status: "stored" },
  ]);
});

it("shows what a rollback would claw back, and exits with 6 once it has", async () => {
  const desk = await withAMixedBet();
  await desk.run("feed", xml(won({ after: HOUR })), "--wait");
  const rollback = xml(rolledBack({ after: 2 * HOUR }));
  expect((await desk.run("feed", rollback, "--dry-run")).stdout).toContain("To claw back from settled bets: 60 EUR.");
  expect(await desk.bed.attention()).toEqual([]);
  expect((await desk.run("feed", rollback, "--wait")).code).toBe(6);
});

it("names a file that is not there", async () => {
  const { code, stderr } = await (await openDesk()).run("feed", "missing.xml");
  expect([code, stderr]).toEqual([2, expect.stringContaining("missing.xml: no such file")]);
});
