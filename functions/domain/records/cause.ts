import * as z from "zod";

export const AttentionReason = z.enum([
  "unanswered",
  "unknown",
  "rejected",
  "expired",
  "acknowledgement-failed",
  "deadline-near",
  "in-doubt-at-deadline",
  "lost-by-default",
  "correction-needs-rule",
  "correction-unconfirmed",
  "settlement-held",
  "result-changed",
  "result-disputed",
  "above-maximum",
  "stalled",
  "total-unclear",
  "cashout-unclear",
  "cashout-mispriced",
  "reconciliation-failed",
  "delivery-paused",
]);
export type AttentionReason = z.infer<typeof AttentionReason>;

/** What attention items have in common when one remedy fits them all. Nothing in it is particular to a ticket. */
export const Cause = z.object({
  reason: AttentionReason,
  kind: z.string().optional(),
  mtsCode: z.int().optional(),
  /** The `inputName` of the result key or reference that caused the items. */
  fact: z.string().optional(),
  /** A clause, such as "payoutRules.bonus is not set". */
  because: z.string().optional(),
});
export type Cause = z.infer<typeof Cause>;
