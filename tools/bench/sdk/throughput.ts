import type { Child } from "../child.ts";
import type { Batch } from "./drivers/batches.ts";
import { type Usage, usageOf } from "./process-usage.ts";
import { type Driver, type Rig, withRig } from "./rig.ts";

export interface Side {
  perSecond: number;
  /** Peak resident set size, warm-up included. */
  residentMb: number;
  cpuMicrosPerRequest: number;
  /** Where this is above the client's own figure, `perSecond` is the simulator's limit and not the client's. */
  simulatorCpuMicrosPerRequest: number;
}

export const IN_FLIGHT: number = 500;

const ROUNDS: number = 3;
/** Well past the 15,000 calls at which the JVM's optimising compiler takes a method. */
const WARM_UP: Batch = { first: 0, count: 40_000, inFlight: IN_FLIGHT };
const MEASURED: Batch = { first: WARM_UP.count, count: 40_000, inFlight: IN_FLIGHT };

/** The sides take turns, so that a change in the machine's load falls on both. */
export async function measureThroughput(ours: Driver, theirs: Driver): Promise<{ ours: Side; theirs: Side }> {
  const ourRuns: Side[] = [];
  const theirRuns: Side[] = [];
  for (let round: number = 0; round < ROUNDS; round++) {
    ourRuns.push(await withRig(ours, measure));
    theirRuns.push(await withRig(theirs, measure));
  }
  return { ours: medians(ourRuns), theirs: medians(theirRuns) };
}

async function measure({ client, simulator }: Rig): Promise<Side> {
  await settleAll(client, WARM_UP);
  const clientBefore: Usage = usageOf(client.pid);
  const simulatorBefore: Usage = usageOf(simulator.pid);
  const startedAt: number = performance.now();
  await settleAll(client, MEASURED);
  const seconds: number = (performance.now() - startedAt) / 1000;
  const clientAfter: Usage = usageOf(client.pid);
  return {
    perSecond: MEASURED.count / seconds,
    residentMb: clientAfter.residentMb,
    cpuMicrosPerRequest: (clientAfter.cpuMicros - clientBefore.cpuMicros) / MEASURED.count,
    simulatorCpuMicrosPerRequest: (usageOf(simulator.pid).cpuMicros - simulatorBefore.cpuMicros) / MEASURED.count,
  };
}

async function settleAll(client: Child, batch: Batch): Promise<void> {
  const accepted: number = await client.ask(batch);
  if (accepted !== batch.count) throw new Error(`only ${accepted} of ${batch.count} settlements were accepted`);
}

function medians(runs: Side[]): Side {
  const median = (figure: keyof Side): number =>
    Math.round(runs.map((run) => run[figure]).sort((a, b) => a - b)[Math.floor(runs.length / 2)] ?? Number.NaN);
  return {
    perSecond: median("perSecond"),
    residentMb: median("residentMb"),
    cpuMicrosPerRequest: median("cpuMicrosPerRequest"),
    simulatorCpuMicrosPerRequest: median("simulatorCpuMicrosPerRequest"),
  };
}
