import * as z from "zod";
import { fingerprint } from "../fingerprint.ts";
import type { AttentionReason, Cause } from "../records/cause.ts";
import type { LedgerRecord } from "../records/record.ts";
import { keyInWords } from "../results/result-holds.ts";

// An incident is all the attention items that have one cause.

export const Action = z.enum(["retry", "resolve", "settle", "withdraw", "dismiss"]);
export type Action = z.infer<typeof Action>;

export function incidentId(cause: Cause): string {
  return fingerprint(cause).slice(0, 16);
}

/** Returns an item's incident id. It uses the stored cause, because the counters counted the item under that one. */
export function incidentOf({ listed }: LedgerRecord, key: string): string | undefined {
  const cause = listed?.[key]?.cause;
  return cause && incidentId(cause);
}

const REMEDIES: Partial<Record<AttentionReason, Action[]>> = {
  unanswered: ["retry", "resolve", "withdraw"],
  stalled: ["retry", "withdraw"],
  unknown: ["resolve", "retry"],
  rejected: ["retry", "settle", "resolve"],
  expired: ["retry", "settle", "resolve"],
  "lost-by-default": ["settle"],
  "settlement-held": ["settle"],
  "result-changed": ["settle"],
  "correction-needs-rule": ["settle"],
  "correction-unconfirmed": ["settle"],
};

/** Whether items with this cause can have an amount that is due, which the `settle` action needs. */
function maySettle({ reason, kind = "ext-settlement", fact, because }: Cause): boolean {
  if (reason === "settlement-held") return fact === undefined;
  return reason === "lost-by-default" ? because !== undefined : kind === "ext-settlement";
}

/** Returns the actions that fit an incident, with the likeliest remedy first. */
export function actionsOn(cause: Cause): Action[] {
  // `retry` is not offered: a resettlement would need force, whereas `settle` checks that the amount is still due.
  const isOfCorrections = cause.kind !== undefined && cause.because !== undefined;
  if (isOfCorrections) return ["settle", "resolve", "dismiss"];
  return [...(REMEDIES[cause.reason] ?? []).filter((action) => action !== "settle" || maySettle(cause)), "dismiss"];
}

const KINDS: Record<string, string> = {
  "ext-settlement": "settlements",
  "cashout-inform": "cash-out informs",
  "cashout-placement": "cash-out placements",
  cancel: "cancellations",
  "payout-modifier-settlement": "payout modifiers",
};

/** The result key or reference that a cause's `fact` stands for. */
export interface Source {
  resultKey?: string;
  reference?: string;
}

/** Describes an incident to a person. `meaning` explains the cause's MTS code. */
export function incidentInWords(cause: Cause, { resultKey, reference }: Source, meaning?: string): string {
  const { reason, kind = "", mtsCode, because } = cause;
  const these = `these ${KINDS[kind] ?? "transactions"}`;
  const result = resultKey === undefined ? undefined : `the result of ${keyInWords(resultKey)}`;
  const disputed = cause.fact === undefined ? "when these bets were placed" : (result ?? "a result");
  const modifier = reference === undefined ? undefined : `a payout modifier for ${keyInWords(reference)}`;
  const uncorrected = because ? " They were corrections of settled bets, so MTS still holds the earlier amounts." : "";
  const sentences: Record<AttentionReason, string> = {
    unanswered: `MTS has not answered ${these}. They are still being retried.`,
    unknown: `MTS may have applied ${these}. Send Sportradar the list, and resolve them on its answer.`,
    rejected: `MTS rejected ${these}${mtsCode === undefined ? "" : ` with code ${mtsCode}`}${meaning ? `: ${meaning}` : ""}.${uncorrected}`,
    expired: `Time ran out before MTS applied ${these}.${uncorrected}`,
    "acknowledgement-failed": `MTS did not confirm our acknowledgements of ${these}. Tell Sportradar.`,
    "deadline-near": `These bets are near their deadlines${result ? `, and lack ${result}` : ", and are not settled"}.`,
    "in-doubt-at-deadline": "Their deadlines passed before MTS confirmed the transactions that close these bets.",
    "lost-by-default": `These bets were not settled in time, so MTS books them as lost${because ? `, but ${because}` : ""}.`,
    "correction-needs-rule": `A payout modifier raised these settled bets, but ${because}.`,
    "correction-unconfirmed": "A payout modifier raised these bets before MTS had their settlements.",
    "settlement-held": because
      ? `These bets have their results, and were held because ${because}.`
      : `These bets are held, because ${result ?? "a result"} is in doubt for them.`,
    "result-changed": `What these settled bets are due has changed${(result ?? modifier) ? ` with ${result ?? modifier}` : ""}.`,
    "result-disputed": `Two statements disagree on ${disputed}. Force the right one.`,
    "above-maximum": "More is booked for these bets than they can return.",
    stalled: `Each of ${these} has waited an hour behind another, or a day for a Sportradar result.`,
    "cashout-unclear":
      "These bets had their results when their tickets were cashed out, and those cash-outs may or may not include them.",
    "cashout-mispriced": "These cash-outs do not fit what their stakes were worth when they were struck.",
    "total-unclear": "The amounts for these tickets and for their bets cannot be added up.",
    "reconciliation-failed": "The bets of these tickets could not be worked out. They are tried again.",
    "delivery-paused": "Settlements and payout modifiers are paused.",
  };
  return sentences[reason];
}
