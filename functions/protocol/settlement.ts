import * as z from "zod";
import { Id, Payouts, ticketFields } from "./fields.ts";

export const ExtSettlement = z
  .strictObject({
    type: z.literal("ext-settlement"),
    settlementId: Id,
    details: z.discriminatedUnion("type", [
      z.strictObject({ type: z.literal("ticket"), ...ticketFields, payout: Payouts }),
      z.strictObject({ type: z.literal("bet"), ...ticketFields, betId: Id, payout: Payouts }),
    ]),
  })
  .meta({ id: "ExtSettlement" });
export type ExtSettlement = z.infer<typeof ExtSettlement>;
