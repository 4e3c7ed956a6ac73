import * as z from "zod";
import { Id, Percentage, ReasonCode, ticketFields } from "./fields.ts";

const fields = { ...ticketFields, code: ReasonCode };

export const Cancellation = z
  .strictObject({
    type: z.literal("cancel"),
    cancellationId: Id.optional(),
    details: z.discriminatedUnion("type", [
      z.strictObject({ type: z.literal("ticket"), ...fields }),
      z.strictObject({ type: z.literal("ticket-partial"), ...fields, percentage: Percentage }),
      z.strictObject({ type: z.literal("bet"), ...fields, betId: Id }),
      z.strictObject({ type: z.literal("bet-partial"), ...fields, betId: Id, percentage: Percentage }),
      z.strictObject({ type: z.literal("reoffer"), ...fields }),
    ]),
  })
  .meta({ id: "Cancellation" });
export type Cancellation = z.infer<typeof Cancellation>;

/** Reason codes that cannot cancel a part. */
export const WHOLE_ONLY_REASONS = [104, 105, 301, 302];

/** Reason codes whose acceptance must not be acknowledged. */
export const UNACKNOWLEDGED_REASONS = [301, 302];
