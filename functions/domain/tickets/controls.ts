import * as z from "zod";

/** Whose money a deployment moves, and where. */
export const Stamp = z.object({ environment: z.enum(["integration", "production"]), operatorId: z.int().positive() });
export type Stamp = z.infer<typeof Stamp>;

export const Deployment = Stamp.extend({
  /** The stamp that the operator means to replace. */
  switchFrom: Stamp.optional(),
});
export type Deployment = z.infer<typeof Deployment>;

export const TripCause = z.enum([
  "mts-unreachable",
  "credentials-refused",
  "mts-not-answering",
  "operator-not-configured",
]);
export type TripCause = z.infer<typeof TripCause>;

/** What all senders must heed. It is kept in a folio of its own, so it has a history and can need attention. */
export const Controls = z.object({
  /** Of the deployment that the ledger belongs to. */
  stamp: Stamp.optional(),
  /** The deployment that is running, while it is another. */
  intruder: Stamp.extend({ since: z.number() }).optional(),
  /** A person's pause. */
  held: z.object({ since: z.number(), reason: z.string() }).optional(),
  /** The breaker. Whoever moves `nextTryAt` on has the turn to try MTS. */
  tripped: z
    .object({ cause: TripCause, detail: z.string(), since: z.number(), tries: z.int(), nextTryAt: z.number() })
    .optional(),
  /** The settlements that MTS has refused in a row for our configuration, while they are too few to trip it. */
  refused: z.array(z.string()).optional(),
  /** A person has reset the breaker, and MTS has judged no settlement since. */
  unproven: z.boolean().optional(),
  /** What went wrong before this is no reason to trip again. */
  resetAt: z.number().optional(),
});
export type Controls = z.infer<typeof Controls>;
