import { describe, expect, it } from "vitest";
import { toRow } from "../../functions/ledger/dynamo-items.ts";
import { Ledger, unlessUnreadable } from "../../functions/ledger/ledger.ts";
import { recordFrom, storedRecord } from "../../functions/ledger/records/mapping.ts";
import { StoredRecord } from "../../functions/ledger/records/stored-record.ts";
import { answersIn, linesIn, outcomeOf, storeWith } from "../support/saved-states.ts";

// Release 6d5fad8 wrote both fixtures, so never edit or regenerate them. They were chosen from the states that its tests
// and its fault simulation passed through, so that every combination of stored fields that occurred there is in one.

const asJson = (value) => JSON.parse(JSON.stringify(value));

/** A sentence may be reworded, and a preview's token only has to fit the request that follows it. */
const MAY_CHANGE = new Set(["detail", "summary", "held", "preview"]);

/** In these states a later release gives another value on purpose, in these fields. */
const CORRECTED = [
  // A bet in a voided window is void, whatever another window says.
  { states: [9], fields: ["amount", "figures", "totals"] },
  // A time in the future counts as the time of posting.
  { states: [13, 44, 55], fields: ["at"] },
  // A result that was forced after it had been posted shows when it was forced.
  { states: [12, 56, 91, 127, 133], fields: ["postedAt"] },
  // No amount is suggested beside a paid cash-out whose outcome is unknown.
  { states: [21], fields: ["amount", "figures", "suggestedPayout"] },
  // A Rule 4 that was posted as a void factor shows as a deduction.
  { states: [120], fields: ["voidFactor"] },
];

function promised(value, { number }) {
  const corrected = CORRECTED.flatMap(({ states, fields }) => (states.includes(number) ? fields : []));
  const isLeftOut = (name) => MAY_CHANGE.has(name) || corrected.includes(name);
  return JSON.parse(JSON.stringify(value, (name, part) => (isLeftOut(name) ? undefined : part)));
}

const numbered = (file) =>
  linesIn(file).map((state, index) => ({ ...state, number: index + 1, name: `${index + 1}: ${state.name}` }));

const states = numbered("test/fixtures/states-format-2.jsonl.gz");

describe("a table that release 6d5fad8 wrote", { tags: ["slow"] }, () => {
  it.each(states)("gives the same answers, incident ids and attention ids in state $name", async (state) => {
    expect(await answersIn(state)).toMatchObject(promised(state.answers, state));
  });

  it.each(states)("sends the same messages and finishes the same jobs from state $name", async (state) => {
    const { sent, answers } = await outcomeOf(state);
    expect(sent).toEqual(state.outcome.sent);
    expect(answers).toMatchObject(promised(state.outcome.answers, state));
  });
});

it("stores each ticket, reference and delivery control of release 6d5fad8 again with nothing lost", async () => {
  const ledger = new Ledger(await storeWith([]));
  const rows = states
    .flatMap(({ items }) => items.map(toRow))
    .filter(({ pk, sk, format }) => sk === "FOLIO" && format === 2 && !pk.startsWith("RESULT#"));
  expect(rows.length).toBeGreaterThan(250);
  for (const row of rows) {
    const record = await ledger.recordIn(row).catch(unlessUnreadable);
    if (record) expect(asJson(storedRecord(record))).toEqual({ ...JSON.parse(row.data), version: row.version });
  }
});

describe("a row that release e773dde wrote", () => {
  it.each(numbered("test/fixtures/upgrades-format-1.jsonl.gz"))(
    "upgrades to what release 6d5fad8 made of it, in state $name",
    async ({ items, upgraded }) => {
      const ledger = new Ledger(await storeWith(items));
      const found = {};
      for (const row of items.map(toRow))
        if (row.sk === "FOLIO") found[row.pk] = StoredRecord.parse(storedRecord(await ledger.recordIn(row)));
      const inTodaysFormat = (record) => StoredRecord.parse(storedRecord(recordFrom(StoredRecord.parse(record))));
      const expected = Object.entries(upgraded).map(([pk, record]) => [pk, inTodaysFormat(record)]);
      expect(asJson(found)).toEqual(asJson(Object.fromEntries(expected)));
    },
  );
});
