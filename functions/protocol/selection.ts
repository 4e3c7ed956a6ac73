import * as z from "zod";
import { omissible, Signature, text } from "./fields.ts";
import { Odds } from "./odds.ts";

interface Keyed {
  /** The gateway's one addition to MTS's format: the operator's own name for a pick. */
  resultKey?: string;
}

export interface FeedIds {
  eventId: string;
  marketId: string;
  outcomeId: string;
  specifiers?: string;
}

export type Selection = Keyed &
  (
    | ({ type: "uf"; odds: Odds } & FeedIds)
    | { type: "external"; event: string; outcome: string; expSettleTime: number; odds: Odds }
    | { type: "uf-custom-bet"; selections: Selection[]; odds: Odds }
    | { type: "accumulator"; selections: Selection[] }
    | { type: "ways"; selections: Selection[] }
    | { type: "system"; selections: Selection[]; size: number[] }
    | { type: "odds-boost"; selection: Selection; odds: Odds }
    | { type: "payout-modifier"; selection: Selection; reference: string }
  );

// Room for the longest key that feed ids can make. An accent is the same however it was encoded.
export const ResultKey = text(2300).normalize("NFC");

export const feedIdFields = {
  eventId: text(100),
  marketId: text(100),
  outcomeId: text(1000),
  specifiers: omissible(text(1000)),
};

// Any date since 1973 in milliseconds lies above this, and any date before 5138 in seconds below it.
const EARLIEST_MS = 100_000_000_000;
const LATEST_MS = Date.UTC(9000, 0);
const inMilliseconds = { error: "must be Unix time in milliseconds, such as 1798000000000 (multiply seconds by 1000)" };
const SettleTime = z.int(inMilliseconds).min(EARLIEST_MS, inMilliseconds).max(LATEST_MS, inMilliseconds);

const resultKey = omissible(ResultKey);

export const Selection: z.ZodType<Selection> = z
  .lazy(() => {
    const members = (most: number): z.ZodArray<z.ZodType<Selection>> => z.array(Selection).min(2).max(most);
    return z.discriminatedUnion("type", [
      z.object({ type: z.literal("uf"), ...feedIdFields, odds: Odds, resultKey }),
      z.object({
        type: z.literal("external"),
        event: text(100),
        outcome: text(1000),
        expSettleTime: SettleTime,
        odds: Odds,
        resultKey,
      }),
      z.object({ type: z.literal("uf-custom-bet"), selections: members(100), odds: Odds, resultKey }),
      z.object({ type: z.literal("accumulator"), selections: members(100), resultKey }),
      z.object({ type: z.literal("ways"), selections: members(30), resultKey }),
      z
        .object({
          type: z.literal("system"),
          selections: members(32),
          size: z.array(z.int().min(1).max(32)).min(1).max(32),
          resultKey,
        })
        .refine((system) => system.size.every((size) => size <= system.selections.length), {
          path: ["size"],
          error: "must not exceed the number of selections in the system",
        }),
      z.object({ type: z.literal("odds-boost"), selection: Selection, odds: Odds, resultKey }),
      z.object({ type: z.literal("payout-modifier"), selection: Selection, reference: Signature, resultKey }),
    ]);
  })
  .meta({ id: "Selection" });

export function childrenOf(selection: Selection): Selection[] {
  if ("selections" in selection) return selection.selections;
  return "selection" in selection ? [selection.selection] : [];
}

/** The selections and everything nested in them, parents first. */
export function flatten(selections: Selection[]): Selection[] {
  return selections.flatMap((selection) => [selection, ...flatten(childrenOf(selection))]);
}
