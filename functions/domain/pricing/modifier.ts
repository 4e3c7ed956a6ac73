import * as z from "zod";
import { ModifierSettlement } from "../../protocol/modifier.ts";

/** A payout modifier that MTS has accepted. `id` is the id of the transaction that sent it. */
export const Modifier = z.object({
  id: z.string(),
  reference: z.string(),
  receivedAt: z.number(),
  /** When the gateway took the modifier, or a failed one that it replaces. Formats 1 and 2 did not keep this. */
  submittedAt: z.number().optional(),
  settlement: ModifierSettlement,
});
export type Modifier = z.infer<typeof Modifier>;

/**
 * What a modifier means for one bet:
 * - `applies`: the bet was open.
 * - `corrects`: the bet had closed, and MTS's window for corrections was open.
 * - `window-closed`: the modifier came too late, and does not count.
 * - `window-unsure`: MTS may have closed the window, so a person must ask.
 * - `late-bet`: the bet was placed after the modifier, so a person must decide.
 */
export type ModifierVerdict = "applies" | "corrects" | "window-closed" | "window-unsure" | "late-bet";

export type ModifierInForce = Modifier & { verdict?: Exclude<ModifierVerdict, "window-closed"> };

/** Whether the modifier came after the bet had closed, so that its gain is a correction. */
export function isCorrecting(verdict: ModifierVerdict | undefined): boolean {
  return verdict === "corrects" || verdict === "window-unsure";
}
