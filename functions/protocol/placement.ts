import * as z from "zod";
import { Id, omissible, patterned, Signature, StakeType } from "./fields.ts";
import { Odds } from "./odds.ts";
import { flatten, Selection } from "./selection.ts";

// These schemas keep only the fields they name, which is how bettor data stays out of the ledger.

/** MTS takes 100 leaves; this counts the groups and wrappers around them too. */
export const MAX_SELECTIONS_PER_TICKET = 1000;

const Sum = z.object({
  currency: patterned(/^[A-Za-z]{3,4}$/, 'a code of 3 or 4 letters, such as "EUR"'),
  amount: patterned(/^\d{1,16}(\.\d{1,8})?$/, 'a string such as "10.50", with a point and up to 8 decimals'),
});

const Stake = Sum.extend({ type: StakeType, mode: omissible(z.enum(["total", "unit"])) });
export type Stake = z.infer<typeof Stake>;

export const PayoutCap = omissible(z.array(Sum).max(5));
const Context = omissible(z.object({ payoutCap: PayoutCap }));

export const PlacedBet = z.object({
  betId: omissible(Id),
  selections: z.array(Selection).min(1).max(100),
  stake: z.array(Stake).min(1).max(5),
  context: Context,
});
export type PlacedBet = z.infer<typeof PlacedBet>;

const PlacedTicket = z
  .object({ type: z.literal("ticket"), ticketId: Id, bets: z.array(PlacedBet).min(1).max(50), context: Context })
  .refine(({ bets }) => flatten(bets.flatMap((bet) => bet.selections)).length <= MAX_SELECTIONS_PER_TICKET, {
    path: ["bets"],
    error: `must hold at most ${MAX_SELECTIONS_PER_TICKET} selections in all`,
  })
  .meta({ id: "PlacedTicket" });
export type PlacedTicket = z.infer<typeof PlacedTicket>;

const InformedTicket = z.object({
  type: z.literal("ticket-inform"),
  ticket: PlacedTicket,
  betValidations: omissible(z.array(z.object({ betId: omissible(Id), rejected: omissible(z.boolean()) })).max(50)),
});

export const PlacementRequest = z.discriminatedUnion("type", [PlacedTicket, InformedTicket]);
export type PlacementRequest = z.infer<typeof PlacementRequest>;

const SelectionDetail = z.object({ selection: z.unknown().optional(), autoAcceptedOdds: omissible(Odds) });
export type SelectionDetail = z.infer<typeof SelectionDetail>;

export const PlacementReply = z.object({
  status: z.enum(["accepted", "rejected"]),
  signature: Signature,
  ticketId: omissible(Id),
  pendingManualBetReview: omissible(z.boolean()),
  betDetails: omissible(
    z
      .array(z.object({ betId: omissible(Id), selectionDetails: omissible(z.array(SelectionDetail).max(1000)) }))
      .max(50),
  ),
});
export type PlacementReply = z.infer<typeof PlacementReply>;
