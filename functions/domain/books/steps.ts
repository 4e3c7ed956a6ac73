import type { Assumption } from "../pricing/assumptions.ts";
import type { Money } from "../pricing/money-schemas.ts";
import type { Correction } from "../records/bet.ts";
import type { Due, ResultHold } from "../records/due.ts";
import type { Failure, Scope } from "../records/transaction-summary.ts";
import type { RefusalCode } from "../refusal.ts";
import type { StatedAmount } from "./stated-amounts.ts";

/** Why an amount waits for a person. docs/books.md says what the person should do about each. */
export type HoldCause =
  | Assumption
  | { code: "cashout-unreported"; cashout: Failure }
  | { code: "settlement-failed"; settlement: Failure }
  | { code: "would-be-refused"; refusal: RefusalCode }
  | {
      code:
        | "result-disputed"
        | "placement-under-review"
        | "message-for-unknown-bet"
        | "sportradar-bets-without-ids"
        | "closed-bet-without-ids"
        | "does-not-fit-a-settlement";
    };

/** What an account needs. `bets` are the positions of the bets that the step is about. */
export type Step = Scope & { bets: number[] } & (
    | { type: "wait"; for: "results" | "transaction" }
    /** The amount is known, and `settleDelaySeconds` leaves time for a result to be corrected. */
    | { type: "delay"; payout: Money[] }
    | { type: "settle"; payout: Money[] }
    /** The results give an amount, but a person must check it before it is sent. */
    | { type: "hold"; payout: Money[]; causes: HoldCause[] }
    /** A person must decide whether a result holds for these bets. */
    | { type: "hold-for-result"; resultHold: ResultHold }
    /** MTS settles a Sportradar bet itself, so the gateway only records how the bet stands. */
    | { type: "record-result"; status: "settled" | "lost" | "open" }
    /** A payout modifier has raised a closed bet. MTS makes its own correction, so nothing is sent. */
    | { type: "book-correction"; correction: Correction }
    | { type: "hold-correction"; payout: Money[]; causes: Assumption[] }
    /** An amount was stated and the due has moved since. `gain` is what later modifiers add to an undecided total. */
    | { type: "needs-resettlement"; stated: StatedAmount; due: Due; gain?: Money[] }
    | { type: "balanced" }
  );

export type StepOf<Type extends Step["type"]> = Extract<Step, { type: Type }>;

export function ofType<Type extends Step["type"]>(steps: Step[], ...types: Type[]): StepOf<Type>[] {
  return steps.filter((step): step is StepOf<Type> => types.some((type) => type === step.type));
}

/** Returns the resettlement steps in the order in which their amounts were stated. */
export function resettlementsIn(steps: Step[]): StepOf<"needs-resettlement">[] {
  return ofType(steps, "needs-resettlement").sort((a, b) => a.stated.sequence - b.stated.sequence);
}

export function failedSettlementIn([cause]: HoldCause[]): Failure | undefined {
  return cause?.code === "settlement-failed" ? cause.settlement : undefined;
}
