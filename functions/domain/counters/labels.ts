import { flatten } from "../../protocol/selection.ts";
import type { Placement } from "../pricing/placement.ts";
import type { Cause } from "../records/cause.ts";
import { expectedAt, keyName } from "../results/awaited.ts";
import { keysOf, referencesHeldBy } from "../results/pricing-inputs.ts";
import { inputName } from "../tickets/dues.ts";
import { listOf } from "./deltas.ts";
import { figuresOf, type Label, type Tally } from "./tally.ts";

// A record names a result key or a reference by a digest. Any ticket that holds it has the full text in its placement.

/** Returns the `inputName` of the result key or reference that the tally is about, if any. */
export function inputBehind(name: string, cause: Cause | undefined): string | undefined {
  return listOf(name) === "awaited" ? name : cause?.fact;
}

/** A key may be used again for another match, so a tally that has been empty is labelled afresh. */
export function needsALabel(tally: Tally): boolean {
  const { cause, resultKey, reference } = tally.label ?? {};
  const isNameless = inputBehind(tally.name, cause) !== undefined && (resultKey ?? reference) === undefined;
  return !tally.label || isNameless || !figuresOf(tally);
}

export function labelOf(fact: string, { bets }: Placement): Label | undefined {
  for (const selection of flatten(bets.flatMap((bet) => bet.selections))) {
    const resultKey = keysOf(selection).find((key) => keyName(key) === fact);
    if (resultKey !== undefined) return { resultKey, expectedAt: expectedAt(selection) };
  }
  const reference = referencesHeldBy(bets).find((subject) => inputName(subject) === fact)?.id;
  return reference === undefined ? undefined : { reference };
}
