import * as z from "zod";

/** The operator's choices that the rules depend on. */
export const Policy = z.object({
  /** How long before a deadline each warning comes. */
  warningLeadsMs: z.array(z.number().positive()),
  /** Whether to send the acknowledgements that MTS leaves optional. */
  acknowledgements: z.boolean(),
});
export type Policy = z.infer<typeof Policy>;
