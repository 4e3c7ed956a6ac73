/** One row of the benchmark's table. */
export interface Finding {
  measure: string;
  target: string;
  result: string;
  /** Measured with a clock, counted from calls, or modelled from counts and list prices. */
  basis: "measured" | "counted" | "modelled";
  /** Undefined where the target could not be tested. */
  met: boolean | undefined;
}

export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.ceil(share * sorted.length) - 1] ?? Number.NaN;
}

export const whole = (value: number): string => Math.round(value).toLocaleString("en");

export function table(findings: Finding[]): string {
  const rows = findings.map(({ measure, target, result, basis, met }) => [
    measure,
    target,
    result,
    basis,
    met === undefined ? "**not established**" : met ? "met" : "**missed**",
  ]);
  const header = ["Measure", "Target", "Result", "Basis", ""];
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
