import type { Batch } from "./drivers/batches.ts";
import { type Driver, withRig } from "./rig.ts";
import { IN_FLIGHT } from "./throughput.ts";

const SETTLEMENTS: Batch = { first: 0, count: 1000, inFlight: IN_FLIGHT };

/** How many settlements the client learns were accepted, when MTS applies them all and a tenth of its replies are lost. */
export function confirmedDespiteLostReplies(driver: Driver): Promise<number> {
  return withRig(driver, async ({ client, control }) => {
    await control.fault({ type: "lose-reply", probability: 0.1, seed: 5 });
    return client.ask<number>(SETTLEMENTS);
  });
}
