import fc from "fast-check";
import Fraction from "fraction.js";
import { accumulator, boost, customBet, external, modified, system, uf, ways } from "./messages.ts";

// Random bets, and the slow, obvious way to price them: list every line.

const hundredths = (min, max) => fc.integer({ min, max }).map((value) => (value / 100).toFixed(2));
const signed = (values) => fc.tuple(fc.constantFrom("", "-"), values).map((parts) => parts.join(""));
const whole = (min, max) => fc.integer({ min, max }).map(String);

export const anyOdds = fc.oneof(
  fc.record({ type: fc.constant("decimal"), value: hundredths(101, 2000) }),
  fc.record({ type: fc.constant("fractional"), numerator: whole(1, 30), denominator: whole(1, 30) }),
  fc.record({ type: fc.constant("moneyline"), value: signed(whole(100, 900)) }),
  fc.record({ type: fc.constant("hong-kong"), value: hundredths(1, 900) }),
  fc.record({ type: fc.constant("indonesian"), value: signed(hundredths(100, 900)) }),
  fc.record({ type: fc.constant("malay"), value: signed(hundredths(1, 99)) }),
);

export function oddsValue({ type, value, numerator, denominator }) {
  if (type === "decimal") return new Fraction(value);
  if (type === "fractional") return new Fraction(`${numerator}/${denominator}`).add(1);
  const quote = new Fraction(value).div(type === "moneyline" ? 100 : 1);
  return quote.s > 0 ? quote.add(1) : new Fraction(-1).div(quote).add(1);
}

/** Trees of groups over `leaf`, with `wrap` for whatever else may enclose a subtree. */
export function trees(leaf, wrap = () => [], depth = 2) {
  if (depth === 0) return leaf;
  const inner = trees(leaf, wrap, depth - 1);
  const members = fc.array(inner, { minLength: 2, maxLength: 3 });
  const sized = members.chain((all) =>
    fc.subarray([1, 2, 3].slice(0, all.length), { minLength: 1 }).map((size) => system(size, ...all)),
  );
  const groups = [members.map((all) => accumulator(...all)), members.map((all) => ways(...all)), sized];
  return fc.oneof({ weight: 3, arbitrary: leaf }, ...groups, ...wrap(inner));
}

export const anySelection = trees(
  fc.oneof(
    anyOdds.map((odds) => external(odds)),
    anyOdds.map((odds) => uf(odds)),
    anyOdds.map((odds) => customBet(odds, uf("2", 1), uf("3", 2))),
  ),
  (inner) => [fc.tuple(anyOdds, inner).map(([odds, one]) => boost(odds, one)), inner.map((one) => modified("R", one))],
);

export const anyStake = (types, currencies) =>
  fc.record({
    type: fc.constantFrom(...types),
    currency: fc.constantFrom(...currencies),
    amount: hundredths(1, 10_000),
    mode: fc.constantFrom("total", "unit", undefined),
  });

const crossProduct = (sets) =>
  sets.reduce((lines, set) => lines.flatMap((line) => set.map((other) => [...line, ...other])), [[]]);

function subsets(items, size) {
  if (size === 0) return [[]];
  return items.flatMap((item, index) => subsets(items.slice(index + 1), size - 1).map((rest) => [item, ...rest]));
}

/** Each line is a list of legs. */
export function listLines(selections, isLeg = (selection) => "odds" in selection) {
  const linesOf = (selection) => {
    if (isLeg(selection)) return [[selection]];
    if (selection.type === "payout-modifier") return linesOf(selection.selection);
    const members = selection.selections.map(linesOf);
    if (selection.type === "ways") return members.flat();
    if (selection.type === "accumulator") return crossProduct(members);
    return selection.size.flatMap((size) => subsets(members, size).flatMap(crossProduct));
  };
  return crossProduct(selections.map(linesOf));
}

export function lineOdds(line, oddsOfLeg) {
  return line.reduce((product, leg) => product.mul(oddsOfLeg(leg)), new Fraction(1));
}
