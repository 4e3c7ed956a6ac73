import { HOUR_MS, MINUTE_MS } from "../../functions/domain/time.ts";
import { type Finding, whole } from "./finding.ts";
import { costsOf } from "./prices.ts";
import { StagedRun } from "./staged-run.ts";

/** By then a change has been counted into the desk's tallies for the last time. */
export const LAST_COUNT_MS = 12 * MINUTE_MS;

interface Scenario {
  name: string;
  settlements: number;
  eventsPerPublishing: number;
  hasOutage?: boolean;
  settle(run: StagedRun, ids: string[]): Promise<void>;
}

const ONE_BY_ONE: Scenario = {
  name: "one by one",
  settlements: 15_000,
  eventsPerPublishing: 1,
  settle: (run, ids) => run.settleOneByOne(ids, 100),
};

/** Two minutes of sending, so that the sweep meets an overdue backlog. */
const IN_BATCHES: Scenario = {
  name: "in batches",
  settlements: 60_000,
  eventsPerPublishing: 10,
  settle: (run, ids) => run.settleInBatches(ids, 4),
};

/** USD a million. With an outage, MTS goes away just as the first is sent, so each sits through nearly all of it. */
async function bill({ name, settlements, eventsPerPublishing, hasOutage, settle }: Scenario): Promise<number> {
  const run = new StagedRun();
  await run.run(async () => {
    // In a gateway's first hour the sweep also looks for an earlier release's rows.
    await run.world.sleep(HOUR_MS + LAST_COUNT_MS);
    const ids = await run.register("cost", settlements, LAST_COUNT_MS);
    if (hasOutage) run.world.outage = { from: run.now, to: run.now + HOUR_MS };
    await settle(run, ids);
    await run.drained();
    await run.world.sleep(LAST_COUNT_MS);
  });
  if ([...run.transactions.values()].some(({ status }) => status !== "accepted")) {
    throw new Error("Not every settlement was accepted");
  }

  const used = run.world.usage;
  const costs = costsOf(used, eventsPerPublishing);
  const each = (value: number): string => (value / settlements).toFixed(2);
  const services = Object.entries(costs).map(([service, usd]) => `${service} ${each(usd)}`);
  const units = `${each(used.writeUnits)} write and ${each(used.readUnits)} read units each`;
  console.error(
    `  ${whole(settlements)} ${name}${hasOutage ? ", with an outage" : ""}: ${services.join(", ")} (${units})`,
  );
  return Object.values(costs).reduce((total, usd) => total + usd) / settlements;
}

export async function cost(): Promise<Finding[]> {
  const [oneByOne, inBatches] = [await bill(ONE_BY_ONE), await bill(IN_BATCHES)];
  const extras = [
    (await bill({ ...ONE_BY_ONE, hasOutage: true })) - oneByOne,
    (await bill({ ...IN_BATCHES, hasOutage: true })) - inBatches,
  ];
  const finding = (measure: string, limit: number, ...usd: number[]): Finding => ({
    measure,
    target: `at most ${limit} USD`,
    result: usd.map((one) => `${one.toFixed(2)} USD`).join("; "),
    basis: "modelled",
    met: Math.max(...usd) <= limit,
  });
  return [
    finding("A million settlements, one by one, at 100 a second", 25, oneByOne),
    finding("A million settlements, in batches", 15, inBatches),
    finding("Extra for an hour's outage: a million one by one; in batches", 20, ...extras),
  ];
}
