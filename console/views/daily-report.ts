import type { Desk } from "../desk.ts";
import { reportFailure } from "../failure.ts";
import { el, fill, note } from "../parts/element.ts";
import { alertLine, field, form, input, submitButton } from "../parts/fields.ts";

export function dailyReportForm({ client }: Desk): HTMLElement {
  const today = new Date().toISOString().slice(0, 10);
  const day = input({ type: "date", required: true, value: today });
  const alert = alertLine();
  const download = async (): Promise<void> => {
    const date = day.value;
    fill(alert);
    try {
      const pieces: string[] = [];
      for await (const piece of client.dailyReport(date)) pieces.push(piece);
      const href = URL.createObjectURL(new Blob(pieces, { type: "text/csv" }));
      el("a", { href, download: `mts-report-${date}.csv` }).click();
      URL.revokeObjectURL(href);
    } catch (error) {
      fill(alert, reportFailure(error));
    }
  };
  return form(
    { class: "stack" },
    download,
    note("What was settled, cashed out, cancelled, corrected and lost by default."),
    el("div", { class: "inline-fields" }, field("Day (UTC)", day), submitButton("Download CSV", {})),
    alert,
  );
}
