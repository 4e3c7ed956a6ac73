import * as z from "zod";
import { Modifier } from "../../domain/pricing/modifier.ts";
import { Money } from "../../domain/pricing/money-schemas.ts";
import { PayoutRules } from "../../domain/pricing/payout-rules.ts";
import { BET_STATUSES } from "../../domain/records/bet.ts";
import { Cause } from "../../domain/records/cause.ts";
import { LedgerOwner, TripCause } from "../../domain/records/delivery-controls.ts";
import { HOLD_ADVICE } from "../../domain/records/due.ts";
import { PostedLog } from "../../domain/records/result-record.ts";
import { Subject } from "../../domain/records/subject.ts";
import { MustMatch } from "../../domain/records/transaction-summary.ts";
import { Payout } from "../../protocol/fields.ts";
import { ModifierSettlement } from "../../protocol/modifier.ts";
import { Format2Results } from "../format-2/results.ts";

// This is the JSON of a row whose sort key is FOLIO, in formats 2 and 3. All four types of record share it, and
// rows of both are stored, so no name here may change. mapping.ts turns it into the records that the rules work on.

const text = z.string().optional();
const time = z.number().optional();
const flag = z.boolean().optional();
const Amounts = z.array(Money);

const effect = {
  type: z.enum(["settlement", "loss", "cashout", "cancellation"]),
  share: text,
  payout: z.array(z.object({ ...Payout.shape, ...Money.shape }).omit({ traceId: true })),
};
const position = { sequence: z.int(), betId: text };
const amount = { at: z.number(), basis: text, mustMatch: MustMatch.optional(), addedUp: flag, includesPaid: flag };

const Pending = z.object({
  id: z.string(),
  kind: z.string(),
  ...position,
  ...amount,
  effect: z.object(effect).optional(),
  offer: ModifierSettlement.optional(),
  own: flag,
  isForced: flag,
  stalledBy: z.enum(["transaction", "result"]).optional(),
  detail: text,
});
const Doubt = Pending.extend({ detail: z.string() });
const Failed = Doubt.extend({
  status: z.enum(["rejected", "expired", "withdrawn"]),
  endedAt: z.number(),
  mtsCode: z.int().optional(),
  isResolved: flag,
});
const Part = z.object({ ...effect, ...position, type: z.enum(["cashout", "cancellation"]), share: z.string() });

const Bounds = z.object({ least: Amounts, most: Amounts, unraised: Amounts.optional() });
const CashoutStep = z.object({
  ...position,
  from: z.string(),
  upTo: z.string(),
  paid: Amounts,
  struckAt: z.number(),
  worth: Bounds.optional(),
});

const Priced = z.object({ payout: Amounts, unsettled: z.array(z.string()).optional() });
export type StoredDue = z.infer<typeof Priced>;
const gain = { gain: Amounts, at: z.number() };
const Query = z.object({
  why: z.string(),
  payout: Amounts.optional(),
  fact: text,
  advice: z.enum(HOLD_ADVICE).optional(),
});

const StoredBet = z.object({
  betId: text,
  external: z.boolean(),
  status: z.enum(BET_STATUSES),
  maxPayout: Amounts,
  staked: Amounts.optional(),
  capped: Amounts.optional(),
  wasCashedOut: flag,
  deadline: time,
  warnAt: time,
  noticedAt: time,
  closedAt: time,
  passedOver: z.array(z.object({ type: Part.shape.type, earlier: Part.optional() })).optional(),
  ticketCashout: z.object({ sequence: z.int(), at: z.number(), allowed: Amounts, isUnclear: flag }).optional(),
  facts: z.record(z.string(), z.int()).optional(),
  due: Priced.optional(),
  bounds: Bounds.optional(),
  awaits: z.array(z.string()).optional(),
  movedBy: text,
  movedWhileHeld: z.int().optional(),
  query: Query.extend({ ifApplied: Amounts.optional(), said: text }).optional(),
  dissent: Query.extend({ holdsBet: flag }).optional(),
  /** One letter for each modifier, since a bet can hold 900 references with 32 modifiers each. */
  verdicts: z.record(z.string(), z.string().regex(/^[acxul]*$/)).optional(),
  rules: PayoutRules.optional(),
  decidedAt: time,
  settleAt: time,
  claim: Priced.extend(gain).optional(),
  correction: z.object({ payout: Amounts, ...gain, basis: text }).optional(),
  computedSettlement: text,
});
export type StoredBet = z.infer<typeof StoredBet>;

const Controls = z.object({
  stamp: LedgerOwner.optional(),
  intruder: LedgerOwner.extend({ since: z.number() }).optional(),
  held: z.object({ since: z.number(), reason: z.string() }).optional(),
  tripped: z
    .object({ cause: TripCause, detail: z.string(), since: z.number(), tries: z.int(), nextTryAt: z.number() })
    .optional(),
  refused: z.array(z.string()).optional(),
  unproven: flag,
  resetAt: time,
});

const Listed = z.object({
  since: z.number(),
  figures: z.string(),
  dismissed: text,
  cause: Cause.optional(),
  amount: Amounts.optional(),
});

export const StoredRecord = z.object({
  subject: Subject,
  version: z.int(),
  listed: z.record(z.string(), Listed).optional(),
  fault: z.object({ detail: z.string(), since: z.number() }).optional(),

  sequence: z.int(),
  queue: z.array(Pending).default([]),
  doubts: z.array(Doubt).default([]),
  failures: z.array(Failed).default([]),
  unacknowledged: z.array(Doubt.pick({ id: true, kind: true, betId: true, detail: true })).default([]),
  sent: z.array(z.object(position)).default([]),

  registration: z
    .object({
      at: z.number(),
      placedAt: time,
      otherPlacedAt: z.array(z.number()).optional(),
      isRedated: flag,
      signature: z.string(),
      fingerprint: z.string(),
      placement: z.enum(["accepted", "rejected", "under-review"]),
    })
    .optional(),
  bets: z.array(StoredBet),
  capped: Amounts.optional(),
  closedAt: time,
  closings: z
    .array(z.object({ ...effect, ...position, ...amount, bets: z.array(z.int()), isCorrection: flag }))
    .default([]),
  partials: z.array(Part).default([]),
  cashoutSteps: z.array(CashoutStep).optional(),
  booked: Amounts.default([]),
  withheld: Amounts.default([]),
  rules: PayoutRules.optional(),
  reconcileAt: time,

  controls: Controls.optional(),
  modifiers: z.array(Modifier).optional(),
  result: z.union([PostedLog, Format2Results]).optional(),
});
export type StoredRecord = z.infer<typeof StoredRecord>;
