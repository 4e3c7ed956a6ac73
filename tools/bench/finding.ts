/** One row of the benchmark's table. */
export interface Finding {
  measure: string;
  /** A figure that is only reported has none. */
  target?: string;
  result: string;
  /** Measured with a clock, timed in simulated time, counted from calls, or modelled from counts and list prices. */
  basis: "measured" | "simulated" | "counted" | "modelled";
  /** Undefined where the target could not be tested. */
  met?: boolean;
}

export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.ceil(share * sorted.length) - 1] ?? Number.NaN;
}

export function busiestSecond(times: number[]): number {
  const sorted = times.toSorted((a, b) => a - b);
  let [first, most] = [0, 0];
  for (const [last, time] of sorted.entries()) {
    while (time - (sorted[first] as number) >= 1000) first += 1;
    most = Math.max(most, last - first + 1);
  }
  return most;
}

export const whole = (value: number): string => Math.round(value).toLocaleString("en");

export function table(findings: Finding[]): string {
  const rows = findings.map(({ measure, target, result, basis, met }) => [
    measure,
    target ?? "",
    result,
    basis,
    target === undefined ? "" : met === undefined ? "**not established**" : met ? "met" : "**missed**",
  ]);
  const header = ["Measure", "Target", "Result", "Basis", ""];
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
