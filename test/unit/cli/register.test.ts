/** @module-tag slow */

import { describe, expect, it } from "vitest";
import { readTickets } from "../../../cli/input/ticket-file.ts";
import { ACCEPTED, bet, external, ticket } from "../../support/messages.ts";
import { fileOf, openDesk } from "./desk.ts";

const body = (id, stake = "10", more = {}) => ({
  request: { ...ticket(id, bet(stake, external())), ...more },
  reply: ACCEPTED,
});
const lines = (bodies) => bodies.map((one) => JSON.stringify(one)).join("\n");

describe("a file of tickets", () => {
  const many = Array.from({ length: 200 }, (_, n) => body(`T${n} é"}],{\\`));

  it.each([
    ["JSON Lines", `\ufeff${lines(many).replaceAll("\n", "\r\n\r\n")}`, many],
    ["an array on one line", JSON.stringify(many), many],
    ["an indented array in UTF-16", Buffer.from(`\ufeff${JSON.stringify(many, null, 2)}`, "utf16le"), many],
    ["one indented object", JSON.stringify(many[0], null, 2), [many[0]]],
    ["an empty array", "[]", []],
  ])("may be %s", async (_name, content, expected) => {
    const rows = await Array.fromAsync((await readTickets(fileOf(content))).rows());
    expect(rows.map((row) => row.ticket)).toEqual(expected);
  });

  it.each([
    ["\n", "is empty"],
    [JSON.stringify(many).slice(0, -1), "ends before its JSON does"],
    [`[${JSON.stringify(many[0])},\n7]`, "item 2, line 2"],
    [Buffer.from(lines(many), "latin1"), "Save it as UTF-8"],
  ])("is refused when it is empty, cut short, foreign or in a code page (%#)", async (content, message) => {
    await expect(readTickets(fileOf(content))).rejects.toThrow(message);
  });

  it("has each broken line and each contradiction named, and a repeat left out", async () => {
    const content = `{"request":\n${lines([body("A"), body("A"), body("B"), body("B", "11"), null])}`;
    const file = await readTickets(fileOf(content));
    expect(file.refusals.list().map(({ row }) => row)).toEqual([1, 4, 5, 6]);
    expect((await Array.fromAsync(file.rows())).map(({ row }) => row)).toEqual([2]);
  });
});

describe("register", () => {
  it("keeps batches within 500 items and 4 MB", async () => {
    const desk = await openDesk();
    const padding = (n) => (n < 9 ? { padding: "é".repeat(300_000) } : {});
    const file = fileOf(lines(Array.from({ length: 520 }, (_, n) => body(`T${n}`, "10", padding(n)))));
    expect(await desk.run("register", file, "--json")).toMatchObject({ code: 0, json: { registered: 520 } });
    expect(desk.writes().map((call) => call.body.items.length)).toEqual([6, 500, 14]);
  });

  it("registers nothing while a ticket is refused, and counts stored ones as done", async () => {
    const desk = await openDesk();
    await desk.bed.post("/v1/tickets", body("T1"));
    const file = fileOf(lines([body("T1"), body("T2"), body("T3", "ten")]));
    const { code, stderr } = await desk.run("register", file);
    expect([code, desk.writes()]).toEqual([3, []]);
    expect(stderr).toContain("line 3: request/bets/0/stake/0/amount must be");
    const { json } = await desk.run("register", file, "--skip-refused", "--json");
    expect(json).toMatchObject({ registered: 1, alreadyStored: 1 });
  });
});
