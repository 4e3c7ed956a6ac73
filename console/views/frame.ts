import { resultButton } from "../actions/post-result.ts";
import { addressedTicket, ticketAddress } from "../address.ts";
import type { Desk } from "../desk.ts";
import { timeText } from "../figures.ts";
import { button, type Child, controls, el, fill, id, panel } from "../parts/element.ts";
import { form, input, submitButton } from "../parts/fields.ts";
import { attentionList } from "./attention.ts";
import { dailyReportForm } from "./daily-report.ts";
import { deadlineList } from "./deadlines.ts";
import { exposureView } from "./exposure.ts";
import { ticketView } from "./ticket.ts";

function overview(desk: Desk): Child {
  const outlook = [panel("Open bets", exposureView(desk)), panel("Soonest deadlines", deadlineList(desk))];
  return [
    el(
      "div",
      { class: "columns overview" },
      panel("Needs attention", attentionList(desk)),
      el("div", { class: "stack" }, outlook),
    ),
    panel("Daily report", dailyReportForm(desk)),
  ];
}

function searchForm(desk: Desk): HTMLElement {
  const ticketId = input({ type: "search", required: true, placeholder: "Ticket id", "aria-label": "Ticket id" });
  const find = (): void => {
    const wanted = ticketId.value.trim();
    if (wanted === addressedTicket()) desk.refresh();
    else location.hash = ticketAddress(wanted);
  };
  return form({ role: "search" }, find, ticketId, submitButton("Find", {}));
}

/** The header, and below it whichever view the address names. */
export function showDesk(access: Omit<Desk, "refresh">, signOut: () => void): void {
  const main = el("main", { class: "stack" });
  const refresh = (): void => {
    const ticketId = addressedTicket();
    const heading = el("h1", { tabindex: -1 }, ticketId === undefined ? "Overview" : ["Ticket ", id(ticketId)]);
    const readAt = el("span", { class: "muted" }, `As of ${timeText(new Date().toISOString())}`);
    fill(
      main,
      el(
        "div",
        { class: "title" },
        heading,
        controls(readAt, button("Refresh", refresh), resultButton(desk, "Post a result")),
      ),
      ticketId === undefined ? overview(desk) : ticketView(desk, ticketId),
    );
    document.title = `${heading.textContent} · MTS Settlement Gateway`;
    heading.focus({ preventScroll: true });
  };
  const desk: Desk = { ...access, refresh };

  const header = el(
    "header",
    {},
    el("a", { href: "#", class: "brand" }, "MTS Settlement Gateway"),
    searchForm(desk),
    controls(
      el("span", { class: "muted" }, desk.keyName, desk.canWrite ? " · write key" : " · read key"),
      button("Sign out", () => signOut()),
    ),
  );
  fill(document.body, header, main);
  window.onhashchange = (): void => {
    refresh();
    window.scrollTo(0, 0);
  };
  refresh();
}
