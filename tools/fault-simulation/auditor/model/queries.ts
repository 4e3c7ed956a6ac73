import type { Result } from "../evidence.ts";
import { dueOf } from "./due.ts";
import type { Facts } from "./lines.ts";
import { type Money, same } from "./money.ts";
import { betAt, type Position } from "./position.ts";
import type { Ruling } from "./rulings.ts";

function rulingsOn(position: Position, bet: number, facts: Facts): [string | undefined, Ruling][] {
  return betAt(position, bet).legs.map(({ resultKey }) => [resultKey, facts.rulings?.get(resultKey) ?? {}]);
}

function dueIf(
  position: Position,
  bet: number,
  facts: Facts,
  supposed: [string | undefined, Result | undefined][],
): Money | undefined {
  const results = [...new Map([...facts.results, ...supposed])].flatMap(([key, result]) =>
    result ? [[key, result] as const] : [],
  );
  return dueOf(position, bet, { ...facts, results: new Map(results) })?.amount;
}

/** Set where only results that are in doubt keep a bet undecided. */
export function queryOn(position: Position, bet: number, facts: Facts): { amount?: Money } | undefined {
  const doubts = rulingsOn(position, bet, facts).filter(([, { doubt }]) => doubt);
  if (doubts.length === 0 || dueOf(position, bet, facts)) return undefined;
  const amount = dueIf(
    position,
    bet,
    facts,
    doubts.map(([key, { doubt }]) => [key, doubt?.suggested ?? { type: "win" }]),
  );
  return amount && { amount: doubts.every(([, { doubt }]) => doubt?.suggested) ? amount : undefined };
}

/** Set where the feed's later word against a forced result may change the bet's amount. */
export function dissentOn(position: Position, bet: number, facts: Facts): { amount?: Money } | undefined {
  const dissents = rulingsOn(position, bet, facts).flatMap(([key, { dissents = [] }]) =>
    dissents.map((result): [string | undefined, Result | undefined] => [key, result]),
  );
  const due: Money | undefined = dueOf(position, bet, facts)?.amount;
  return [...dissents.map((one) => [one]), ...(dissents.length > 1 ? [dissents] : [])]
    .map((some) => ({ amount: dueIf(position, bet, facts, some) }))
    .find(({ amount }) => !(amount && same(amount, due)));
}

/** Whether a result that came over a day after the first may have changed the bet's amount. */
export function restsOnALateResult(position: Position, bet: number, facts: Facts): boolean {
  const earlier = rulingsOn(position, bet, facts).flatMap(([key, { onTheDay }]): [string | undefined, Result][] =>
    onTheDay ? [[key, onTheDay]] : [],
  );
  const due: Money | undefined = dueOf(position, bet, facts)?.amount;
  const tried = [...earlier.map((one) => [one]), ...(earlier.length > 1 ? [earlier] : [])];
  return tried.some((some) => !due || !same(dueIf(position, bet, facts, some), due));
}
