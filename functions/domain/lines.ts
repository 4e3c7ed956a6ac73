import type Fraction from "fraction.js";
import type { PlacedBet, Stake } from "../protocol/placement.ts";
import type { Selection } from "../protocol/selection.ts";
import { exact, exactText, type Money, ONE, totals, ZERO } from "./money.ts";
import { decimalOdds } from "./odds.ts";

/**
 * A set of lines, known only by how many there are and by the sum of their odds. Both figures multiply across an
 * accumulator and add across alternatives, so no line is ever listed.
 */
export interface Lines {
  count: bigint;
  odds: Fraction;
}

const NO_LINES: Lines = { count: 0n, odds: ZERO };
const EMPTY_LINE: Lines = { count: 1n, odds: ONE };

const both = (a: Lines, b: Lines): Lines => ({ count: a.count * b.count, odds: a.odds.mul(b.odds) });
const either = (a: Lines, b: Lines): Lines => ({ count: a.count + b.count, odds: a.odds.add(b.odds) });

export function accumulate(members: Lines[]): Lines {
  return members.reduce(both, EMPTY_LINE);
}

/** Elementary symmetric sums: after each member, `bySize[k]` holds every k-subset of the members so far. */
function system(members: Lines[], sizes: number[]): Lines {
  let bySize = [EMPTY_LINE, ...Array.from({ length: Math.max(...sizes) }, () => NO_LINES)];
  for (const member of members) {
    bySize = bySize.map((without, size, all) => either(without, both(all[size - 1] ?? NO_LINES, member)));
  }
  return bySize.filter((_, size) => sizes.includes(size)).reduce(either, NO_LINES);
}

export type Group = Extract<Selection, { type: "accumulator" | "ways" | "system" }>;

export function combine(group: Group, members: Lines[]): Lines {
  if (group.type === "system") return system(members, group.size);
  return group.type === "ways" ? members.reduce(either) : accumulate(members);
}

/** The selection's lines at the odds it was placed at. Whatever states its own odds is one leg. */
export function placedLines(selection: Selection): Lines {
  if ("odds" in selection) return { count: 1n, odds: decimalOdds(selection.odds) };
  if (selection.type === "payout-modifier") return placedLines(selection.selection);
  return combine(selection, selection.selections.map(placedLines));
}

export function lineStake(stake: Stake, lines: Lines): Fraction {
  return stake.mode === "unit" ? exact(stake.amount) : exact(stake.amount).div(lines.count);
}

/** A bonus is a flat sum on top of a win. Free stakes count in full, which can only overstate a ceiling. */
export function payoutOf(stakes: Stake[], lines: Lines): Money[] {
  return totals(
    stakes.map((stake) => ({
      currency: stake.currency,
      amount: stake.type === "bonus" ? stake.amount : exactText(lineStake(stake, lines).mul(lines.odds)),
    })),
  );
}

export function maxPayout(bet: PlacedBet): Money[] {
  return payoutOf(bet.stake, accumulate(bet.selections.map(placedLines)));
}
