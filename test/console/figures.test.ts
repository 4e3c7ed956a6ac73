import { expect, it } from "vitest";
import { distanceText, moneyText, percentText } from "../../console/figures.ts";
import { DAY, HOUR, NOW } from "../support/messages.ts";

it.each([
  ["1234567.5", "EUR", "1,234,567.50"],
  ["99999999.99999999", "EUR", "99,999,999.99999999"],
  ["-1000", "EUR", "-1,000.00"],
  ["1500", "JPY", "1,500"],
  ["0.5", "BTC", "0.50000000"],
  ["10000/3", "EUR", "10000/3"],
])("shows %s %s without rounding", (amount, currency, shown) => {
  expect(moneyText({ amount, currency })).toBe(`${shown}\u00a0${currency}`);
});

it("shows a share as an exact percentage", () => {
  expect(["0.07", "0.6", "0.33333333"].map(percentText)).toEqual(["7%", "60%", "33.333333%"]);
});

it("never makes a deadline look further off than it is", () => {
  const shown = [3 * DAY - 1, 2 * DAY - 1, -HOUR].map((ms) => distanceText(new Date(NOW + ms).toISOString(), NOW));
  expect(shown).toEqual(["in 2 days", "in 47 hours", "1 hour ago"]);
});
