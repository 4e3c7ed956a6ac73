import { setTimeout as sleep } from "node:timers/promises";
import { Cloud } from "./cloud.ts";
import { type Finding, percentile, whole } from "./finding.ts";
import { withSimulator } from "./simulator-process.ts";
import { cashout, countAccepted, register, settleInBatches, ticketIds } from "./workload.ts";

export const MTS_REPLY_MS = 25;
const BACKLOG = 20_000;
const CASHOUTS = 300;
const CASHOUTS_PER_SECOND = 8;

/** From the API call to the commit of MTS's answer, at seemingly random moments that are the same in each run. */
async function cashoutLatencies(cloud: Cloud, ids: string[]): Promise<number[]> {
  const waiting = new Map<string, () => void>();
  cloud.store.onCommit = (writes) => {
    const outcome = writes.find((write) => "put" in write && write.put.publish);
    if (outcome && "put" in outcome) waiting.get(outcome.put.pk)?.();
  };
  return Promise.all(
    ids.map(async (id, index) => {
      await sleep(((index + ((index * 0.618) % 1)) * 1000) / CASHOUTS_PER_SECOND);
      const started = performance.now();
      await Promise.all([
        new Promise<void>((resolve) => waiting.set(`TICKET#${id}`, resolve)),
        cloud.post("/v1/cashouts", cashout(id)),
      ]);
      return performance.now() - started;
    }),
  );
}

function busiestSecond(times: number[]): number {
  const sorted = times.toSorted((a, b) => a - b);
  let [first, most] = [0, 0];
  for (const [last, time] of sorted.entries()) {
    while (time - (sorted[first] as number) >= 1000) first += 1;
    most = Math.max(most, last - first + 1);
  }
  return most;
}

export function backlog(): Promise<Finding[]> {
  return withSimulator(MTS_REPLY_MS, async (simulator) => {
    const cloud = new Cloud(simulator, { direct: 5 });
    const { rateLimit } = cloud.settings;
    cloud.store.metering = false;
    const [warmUp, due] = [ticketIds("warm", 4000), ticketIds("due", BACKLOG)];
    const [first, idle, busy] = [ticketIds("first", 30), ticketIds("idle", CASHOUTS), ticketIds("busy", CASHOUTS)];
    await register(cloud, [...warmUp, ...due, ...first, ...idle, ...busy]);
    await Promise.all([settleInBatches(cloud, warmUp), cashoutLatencies(cloud, first)]);
    await cloud.drained();
    const idleMs = percentile(await cashoutLatencies(cloud, idle), 0.99);

    cloud.held = [];
    await settleInBatches(cloud, due);
    const releasedAt = Date.now();
    cloud.release();
    const busyMs = percentile(await cashoutLatencies(cloud, busy), 0.99);
    await cloud.drained();

    const received = await simulator.control.received();
    const arrivals = received.map(({ at }) => at).filter((at) => at >= releasedAt);
    const peakSent = busiestSecond(received.map(({ timestampUtc }) => Number(timestampUtc)));
    const perSecond = (arrivals.length * 1000) / ((arrivals.at(-1) ?? 0) - releasedAt);
    const { peakRequestsPerSecond: peak, requests } = await simulator.control.stats();
    const expected = warmUp.length + BACKLOG + first.length + 2 * CASHOUTS;
    const exactlyOnce = requests === expected && countAccepted(cloud) === expected;
    await cloud.close();
    return [
      {
        measure: `A backlog of ${whole(BACKLOG)}`,
        target: `at least 95% of ${rateLimit} a second, never above`,
        result: `${((100 * perSecond) / rateLimit).toFixed(1)}%; busiest second ${peakSent} as sent, ${peak} on arrival; ${exactlyOnce ? "each sent once" : "NOT each sent once"}`,
        basis: "measured",
        met: perSecond >= 0.95 * rateLimit && Math.max(peak, peakSent) <= rateLimit && exactlyOnce,
      },
      {
        measure: "Cash-out latency (p99) during it",
        target: "at most 1.5 x idle",
        result: `${(busyMs / idleMs).toFixed(2)} x (${whole(busyMs)} ms against ${whole(idleMs)})`,
        basis: "measured",
        met: busyMs <= 1.5 * idleMs,
      },
    ];
  });
}
