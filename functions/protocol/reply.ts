import * as z from "zod";

/** The content of any reply. Only what we act on is checked; the rest is kept as MTS sent it. */
export const Reply = z
  .looseObject({
    type: z.string(),
    code: z.int(),
    status: z.string().nullish(),
    signature: z.string().nullish(),
    message: z.string().nullish(),
  })
  .meta({ id: "Reply" });
export type Reply = z.infer<typeof Reply>;

export const ReplyEnvelope = z.object({ correlationId: z.string(), content: Reply });

export const ERROR_REPLY = "error-reply";
