import Fraction from "fraction.js";
import type { Result } from "../messages/fields.ts";
import type { FeedLeg, Leg, PlacedBet, Selection } from "../messages/ticket.ts";
import type { ModifierSettlement } from "../messages/transactions.ts";
import type { Money } from "./money.ts";
import { credit } from "./money.ts";
import { decimalOdds, effectiveOdds, higher, ONE, ZERO } from "./odds.ts";

/** What is known about a bet's legs. With nothing known, the payout is the ceiling as placed. */
export interface Knowledge {
  modifiers?: ReadonlyMap<string, readonly ModifierSettlement[]>;
  resultOf?: (leg: FeedLeg) => Result | undefined;
  /** Counts an undecided leg at its fair value, 1, and not as a winner. */
  fair?: boolean;
}

/** A set of lines, as their number and the sum of their odds. That is enough to combine sets without listing them. */
interface Lines {
  count: bigint;
  odds: Fraction;
}

const NO_LINES: Lines = { count: 0n, odds: ZERO };
const EMPTY_LINE: Lines = { count: 1n, odds: ONE };

const either = (a: Lines, b: Lines): Lines => ({ count: a.count + b.count, odds: a.odds.add(b.odds) });
const both = (a: Lines, b: Lines): Lines => ({ count: a.count * b.count, odds: a.odds.mul(b.odds) });

export function payoutOf(bet: PlacedBet, knowledge: Knowledge): Money {
  const lines: Lines = allOf(bet.selections, knowledge);
  const alive: boolean = lines.odds.gt(ZERO);
  const payout: Money = new Map();
  for (const stake of bet.stake) {
    const amount: Fraction = new Fraction(stake.amount);
    if (!alive) credit(payout, stake.currency, ZERO);
    else if (stake.type === "bonus") credit(payout, stake.currency, amount);
    else credit(payout, stake.currency, amount.mul(lines.odds).div(stake.mode === "unit" ? 1n : lines.count));
  }
  return payout;
}

export function lineCount(bet: PlacedBet): bigint {
  return allOf(bet.selections, {}).count;
}

export function canWin(bet: PlacedBet, knowledge: Knowledge): boolean {
  return allOf(bet.selections, knowledge).odds.gt(ZERO);
}

/** Every node of the selection trees, parents first. */
export function flatten(selections: readonly Selection[]): Selection[] {
  return selections.flatMap((selection): Selection[] => {
    if ("selections" in selection) return [selection, ...flatten(selection.selections)];
    return "selection" in selection ? [selection, ...flatten([selection.selection])] : [selection];
  });
}

export function isLeg(selection: Selection): selection is Leg {
  return selection.type === "uf" || selection.type === "external";
}

function allOf(selections: readonly Selection[], knowledge: Knowledge): Lines {
  return selections.map((selection) => linesOf(selection, knowledge)).reduce(both);
}

/** `boost` is the price of an enclosing odds boost, which replaces the selection's own. */
function linesOf(selection: Selection, knowledge: Knowledge, boost?: Fraction): Lines {
  switch (selection.type) {
    case "uf":
    case "external": {
      const odds: Fraction = boost ?? decimalOdds(selection.odds);
      const result: Result | undefined = selection.type === "uf" ? knowledge.resultOf?.(selection) : undefined;
      if (result) return { count: 1n, odds: effectiveOdds(odds, result) };
      return { count: 1n, odds: knowledge.fair ? ONE : odds };
    }
    case "odds-boost":
      return linesOf(selection.selection, knowledge, boost ?? decimalOdds(selection.odds));
    case "payout-modifier":
      return modified(selection.selection, knowledge.modifiers?.get(selection.reference) ?? [], knowledge, boost);
    case "uf-custom-bet":
      return pricedAsOne(selection, knowledge, boost ?? decimalOdds(selection.odds));
    default:
      return boost ? pricedAsOne(selection, knowledge, boost) : groupLines(selection, knowledge);
  }
}

type Group = Extract<Selection, { selections: unknown }>;

function groupLines(group: Group, knowledge: Knowledge): Lines {
  const members: Lines[] = group.selections.map((member) => linesOf(member, knowledge));
  if (group.type === "ways") return members.reduce(either);
  if (group.type !== "system") return members.reduce(both);

  // bySize[k] holds every k-subset of the members seen so far: n x k steps in place of n-choose-k lines.
  let bySize: Lines[] = [EMPTY_LINE, ...Array<Lines>(Math.max(...group.size)).fill(NO_LINES)];
  for (const member of members) {
    const without: Lines[] = bySize;
    bySize = without.map((lines, k) => either(lines, both(without[k - 1] ?? NO_LINES, member)));
  }
  return group.size.map((k) => bySize[k] ?? NO_LINES).reduce(either);
}

/** A group with a price of its own keeps it until results or modifiers move the odds of its members. */
function pricedAsOne(group: Group, knowledge: Knowledge, price: Fraction): Lines {
  const placed: Fraction = groupLines(group, {}).odds;
  const current: Fraction = groupLines(group, knowledge).odds;
  if (current.lt(placed)) return { count: 1n, odds: current.lt(price) ? current : price };
  return { count: 1n, odds: current.gt(placed) ? higher(price, current) : price };
}

function modified(
  selection: Selection,
  modifiers: readonly ModifierSettlement[],
  knowledge: Knowledge,
  boost: Fraction | undefined,
): Lines {
  const own: Lines = linesOf(selection, knowledge, boost);
  if (modifiers.length === 0 || own.count === 0n) return own;
  const placed: Fraction = linesOf(selection, {}, boost).odds.div(own.count);
  const offered: Fraction[] = modifiers.map(({ settlement }) =>
    settlement.type === "odds" ? decimalOdds(settlement.odds) : effectiveOdds(placed, settlement.result),
  );
  return { count: own.count, odds: higher(own.odds, offered.reduce(higher).mul(own.count)) };
}
