import type { Usage } from "../fault-simulation/cloud/usage.ts";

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

/** In millionths of a dollar, by service. */
export function costsOf(used: Usage, eventsPerPublishing: number): Record<string, number> {
  const publishings = used.events / eventsPerPublishing;
  const invocations = used.invocations + publishings;
  return {
    API: used.requests * PRICES.request,
    Lambda: invocations * PRICES.invocation + (used.gbSeconds + publishings * PUBLISHER_GB_SECONDS) * PRICES.gbSecond,
    DynamoDB: used.writeUnits * PRICES.writeUnit + used.readUnits * PRICES.readUnit,
    "Step Functions": used.transitions * PRICES.transition,
    SQS: used.sqsCalls * PRICES.sqs,
    EventBridge: used.events * PRICES.event,
    logs: ((used.logBytes + invocations * LOG_BYTES_PER_INVOCATION) / 1000) * PRICES.logKb,
  };
}
