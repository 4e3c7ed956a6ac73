import { exact, exactText, lowest, sum } from "../pricing/money.ts";
import { MINUTE_MS } from "../time.ts";
import { SAME_EVENT_MS } from "./late-bets.ts";
import { isInEffect, type Part } from "./result-log.ts";
import { agree, type Doubt, type Statement } from "./statements.ts";

// This file adds up the Rule 4 deductions that cover a bet. In each function, `parts` are those that cover it.

/** Rule 4 never takes more than this share of the winnings, however many runners are withdrawn. */
const MAX_DEDUCTION = exact("0.9");

export const deductionsIn = (parts: Part[]): Part[] =>
  parts.filter((part) => part.type === "deduction" && isInEffect(part));

export function deductionIn(parts: Part[]): string | undefined {
  const shares = deductionsIn(parts).flatMap(({ statement: { says } }) =>
    says.type === "deduction" ? exact(says.share) : [],
  );
  return shares.length > 0 ? exactText(lowest(sum(shares), MAX_DEDUCTION)) : undefined;
}

/** One deduction may be an equal one again, with its window retyped. Forcing both shows that two are meant. */
const mayBeRetyped = (a: Statement, b: Statement): boolean =>
  agree(a, b) && (a.source !== "forced" || b.source !== "forced");

function isProbablyOneWithdrawal(a: Statement, b: Statement): boolean {
  const apart = Math.abs((a.placedUntil ?? 0) - (b.placedUntil ?? 0));
  return apart === 0 || (apart < MINUTE_MS && mayBeRetyped(a, b));
}

/** Returns a deduction that equals one from an earlier call. Two in one call are meant as two. */
export function equalDeduction(parts: Part[]): Part | undefined {
  const deductions = deductionsIn(parts);
  return deductions.find(({ statement: later }) =>
    deductions.some(({ statement }) => statement.postedAt < later.postedAt && mayBeRetyped(statement, later)),
  );
}

/** Returns a deduction that a person must check before it is taken from that win. */
export function unclearDeduction(parts: Part[], win?: Statement): { statement: Statement; doubt: Doubt } | undefined {
  const deductions = deductionsIn(parts).map(({ statement }) => statement);
  const { statements = [] } = parts.find(({ statement }) => statement === win) ?? {};
  // A person who forces the result has seen the deductions. A source that only repeats it has not.
  const forced = statements.findLast(({ source }) => source === "forced");
  const decidedAt = forced?.postedAt ?? Math.min(...statements.map(({ at, postedAt }) => at ?? postedAt));
  const foreign = deductions.find(
    ({ placedUntil = Number.POSITIVE_INFINITY, postedAt, at = postedAt }) =>
      Math.min(placedUntil, postedAt) > decidedAt + SAME_EVENT_MS || at < (win?.placedFrom ?? 0),
  );
  if (foreign) {
    const why = "it is a deduction that seems to be for another race";
    return { statement: foreign, doubt: { why, advice: "deduction-window" } };
  }
  const twice = deductions.find((one, index) =>
    deductions.slice(0, index).some((other) => isProbablyOneWithdrawal(one, other)),
  );
  const why = "another deduction for about the same time covers the bet";
  return twice && { statement: twice, doubt: { why, advice: "deduction-twice" } };
}
