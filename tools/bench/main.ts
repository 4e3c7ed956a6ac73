import { cpus } from "node:os";
import { MINUTE_MS } from "../../functions/domain/time.ts";
import { type Finding, table } from "./finding.ts";

const LONGEST_RUN_MS = 60 * MINUTE_MS;

const SCENARIOS: Record<string, () => Promise<Finding[]>> = {
  backlog: async () => (await import("./backlog.ts")).backlog(),
  blocked: async () => (await import("./backlog.ts")).blocked(),
  "real-time": async () => (await import("./real-time.ts")).realTime(),
  "round-trips": async () => (await import("./round-trips.ts")).roundTrips(),
  cost: async () => (await import("./cost.ts")).cost(),
  month: async () => (await import("./month.ts")).month(),
  feed: async () => (await import("./feed.ts")).feed(),
  sdk: async () => (await import("./beside-sdk.ts")).besideSdk(),
  "cold-import": async () => (await import("./cold-import.ts")).coldImport(),
  "sweep-reads": async () => (await import("./large-book.ts")).sweepReads(),
  desk: async () => (await import("./large-book.ts")).desk(),
  scaling: async () => (await import("./scaling.ts")).scaling(),
  limits: async () => (await import("./limits.ts")).limits(),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENARIOS);
if (names.some((name) => !(name in SCENARIOS))) {
  console.error(`Name any of these scenarios, or none for all: ${Object.keys(SCENARIOS).join(", ")}.`);
  process.exit(2);
}
setTimeout(() => {
  console.error("The benchmark ran for an hour, and was stopped.");
  process.exit(1);
}, LONGEST_RUN_MS).unref();

const findings: Finding[] = [];
for (const name of names) {
  console.error(`Running ${name}…`);
  const found = (await SCENARIOS[name]?.()) ?? [];
  // At once, so that a later scenario's failure does not take these with it.
  for (const { measure, result } of found) console.error(`  ${measure}: ${result}`);
  findings.push(...found);
}
console.log(
  `\n${table(findings)}\n\n${cpus().length} cores (${cpus()[0]?.model}), Node ${process.version}, all on loopback.`,
);
process.exit(findings.some((finding) => finding.met === false) ? 1 : 0);
