import { MTS_REPLY_MS } from "./backlog.ts";
import { Cloud } from "./cloud.ts";
import type { Finding } from "./finding.ts";
import { withSimulator } from "./simulator-process.ts";
import { countAccepted, register, settleInBatches, settlement, ticketIds } from "./workload.ts";

/** USD for a million of each: us-east-1 list prices of 2024, on demand, Arm. */
const PRICES = {
  request: 3.5,
  invocation: 0.2,
  gbSecond: 13.3334,
  writeUnit: 0.625,
  readUnit: 0.125,
  sqs: 0.4,
  transition: 25,
  event: 1,
  logKb: 0.5,
};

/** The publisher is not run here, so its work is assumed: 256 MB for 50 ms an invocation. */
const PUBLISHER_GB_SECONDS = 0.25 * 0.05;
/** Lambda's own START, END and REPORT lines, and one line of metrics. */
const LOG_BYTES_PER_INVOCATION = 650;
/** Send, receive and delete, as if none were batched. */
const SQS_CALLS_PER_JOB = 3;

interface Bill {
  usd: number;
  /** If each execution's start and end are billed as transitions too. */
  usdWithEnds: number;
  lines: string;
}

async function bill(
  cloud: Cloud,
  ids: string[],
  eventsPerInvocation: number,
  settle: () => Promise<void>,
): Promise<Bill> {
  await register(cloud, ids);
  const [loggedBefore, acceptedBefore] = [await cloud.loggedBytes(), countAccepted(cloud)];
  const [used, stored] = [cloud.usage, cloud.store.usage];
  for (const counts of [used, stored] as Record<string, number>[])
    for (const name of Object.keys(counts)) counts[name] = 0;
  await settle();
  await cloud.drained();
  if (countAccepted(cloud) - acceptedBefore !== ids.length) throw new Error("Not every settlement was accepted");

  const publishings = stored.published / eventsPerInvocation;
  const invocations = used.invocations + publishings;
  const logBytes = (await cloud.loggedBytes()) - loggedBefore + invocations * LOG_BYTES_PER_INVOCATION;
  const costs = {
    API: used.requests * PRICES.request,
    // The API and the sender both have 1 GB.
    Lambda:
      invocations * PRICES.invocation + (used.functionMs / 1000 + publishings * PUBLISHER_GB_SECONDS) * PRICES.gbSecond,
    DynamoDB: (stored.writeUnits + used.bookings) * PRICES.writeUnit + stored.readUnits * PRICES.readUnit,
    "Step Functions": used.states * PRICES.transition,
    SQS: used.jobs * SQS_CALLS_PER_JOB * PRICES.sqs,
    EventBridge: stored.published * PRICES.event,
    logs: (logBytes / 1000) * PRICES.logKb,
  };
  const each = (value: number): string => (value / ids.length).toFixed(2);
  const usd = Object.values(costs).reduce((total, cost) => total + cost) / ids.length;
  const services = Object.entries(costs).map(([name, cost]) => `${name} ${each(cost)}`);
  return {
    usd,
    usdWithEnds: usd + (2 * used.executions * PRICES.transition) / ids.length,
    lines: `${services.join(", ")} (${each(stored.writeUnits + used.bookings)} write and ${each(stored.readUnits)} read units a settlement)`,
  };
}

export function cost(): Promise<Finding[]> {
  return withSimulator(MTS_REPLY_MS, async (simulator) => {
    const cloud = new Cloud(simulator);
    const [singles, batched] = [ticketIds("single", 100), ticketIds("batched", 5000)];
    // The worst case: no two settlements share an invocation.
    const oneByOne = await bill(cloud, singles, 1, async () => {
      for (const id of singles) await cloud.post("/v1/settlements", settlement(id)).then(() => cloud.drained());
    });
    const inBatches = await bill(cloud, batched, 10, () => settleInBatches(cloud, batched));
    await cloud.close();

    const finding = (how: string, { usd, usdWithEnds, lines }: Bill, limit: number): Finding => {
      console.error(`  USD a million, ${how}: ${lines}`);
      return {
        measure: `A million settlements, ${how}`,
        target: `at most ${limit} USD`,
        result: `${usd.toFixed(2)} USD (${usdWithEnds.toFixed(2)} if an execution's start and end are billed too)`,
        basis: "modelled",
        met: usd <= limit,
      };
    };
    return [finding("one by one", oneByOne, 80), finding("in batches", inBatches, 20)];
  });
}

/** With a long delay on each call, the time to answer shows how many were made in sequence. */
export async function roundTrips(): Promise<Finding[]> {
  const cloud = new Cloud();
  const [warm = "", timed = ""] = ticketIds("trip", 2);
  await register(cloud, [warm, timed]);
  await cloud.post("/v1/settlements", settlement(warm));
  cloud.latencyMs = 1000;
  const started = performance.now();
  await cloud.post("/v1/settlements", settlement(timed));
  const trips = Math.round((performance.now() - started) / cloud.latencyMs);
  await cloud.close();
  return [
    {
      measure: "AWS round trips in sequence to accept one",
      target: "at most 3",
      result: String(trips),
      basis: "counted",
      met: trips <= 3,
    },
  ];
}
