import type Fraction from "fraction.js";
import { childrenOf, type Selection, unwrapped } from "../../protocol/selection.ts";
import type { ModifierInForce } from "../pricing/modifier.ts";
import { isSameResult, type LegResult, linesOf, type OpenLegs, valueBet } from "../pricing/valuation.ts";
import { isWindow } from "../records/result-record.ts";
import type { EffectiveResult } from "./effective-results.ts";
import { referencesIn } from "./pricing-inputs.ts";
import { inDoubt } from "./readings.ts";
import { isVoid, UNDECIDED } from "./statements.ts";

// A group's own result replaces those of its parts, so a person must decide where the two do not fit together.

/** The result of one key. `heardAt` is when the last statement about it arrived. */
export interface KeyedResult extends EffectiveResult {
  key: string;
  heardAt: number;
  /** The feed has spoken of the key, but nothing that it said counts. */
  isSilent: boolean;
  /** The key's own outcome is a loss, though a window may give this bet another result. */
  isLostForOthers: boolean;
  /** Returns the key's result on the statements that had arrived by then. */
  resultAt(time: number): EffectiveResult["result"];
}

/** What is known of the selections inside a group. */
interface Inside {
  parts: KeyedResult[];
  modifiers: ModifierInForce[];
}

/** A group's result fits its parts if they could give the same odds, once those without a result have one. */
function fitsItsParts(selection: Selection, key: string, result: LegResult, { parts, modifiers }: Inside): boolean {
  // Many books void a whole custom bet when one part of it is void.
  if (isVoid({ says: result }) && parts.some((part) => isVoid({ says: part.result }))) return true;
  if (result.type === "win" && parts.some(({ doubt, hasDeductions }) => doubt || hasDeductions)) return false;

  const ofParts = parts.flatMap((part): [string, LegResult][] =>
    part.result.type === "undecided" ? [] : [[part.key, part.result]],
  );
  const oddsOn = (results: [string, LegResult][], assume: OpenLegs): Fraction =>
    linesOf(valueBet([selection], { results: new Map(results), modifiers }, assume)).odds;
  const [own, least, most] = [oddsOn([[key, result]], "won"), oddsOn(ofParts, "lost"), oddsOn(ofParts, "won")];
  // Whoever gave the group its result may not have known of a payout modifier on one of its parts.
  if (own.lt(modifiers.length > 0 ? most : least)) return false;
  // A starting price can take a group above what its parts were placed at, and that is held for its own reason.
  return own.lte(most) || most.gte(oddsOn([], "won"));
}

/** Returns the result of a selection, with any doubt or dispute that the results of its parts raise. */
export function besideItsParts(
  selection: Selection,
  group: KeyedResult,
  parts: KeyedResult[],
  inForce: ModifierInForce[],
): KeyedResult {
  const { key, result, statement: standing } = group;
  const references = referencesIn(childrenOf(unwrapped(selection).core));
  const modifiers = references.size > 0 ? inForce.filter(({ reference }) => references.has(reference)) : [];
  if (parts.length + modifiers.length === 0 || group.doubt) return group;
  if (result.type === "undecided" || !standing) {
    const why = "it is a deduction for a group that has no result of its own";
    return group.hasDeductions ? inDoubt(group, { why, advice: "group-result" }) : group;
  }
  if (isWindow(standing) && isVoid(standing)) return group;
  const heardAt = [...parts.map((part) => part.heardAt), ...modifiers.map(({ receivedAt }) => receivedAt)];
  const isForcedSince = standing.source === "forced" && Math.max(...heardAt) <= standing.postedAt;
  // A part that is disputed, or has changed since, may have been what the group's result rested on.
  const lacksALoser = result.type === "lost" && !parts.some((part) => part.result.type === "lost");
  const putsGroupInDoubt = (part: KeyedResult): boolean => {
    if (part.rivals.length > 0 || (part.isLostForOthers && lacksALoser)) return true;
    const then = part.heardAt > standing.postedAt ? part.resultAt(standing.postedAt) : part.result;
    const hasChanged = then.type !== "undecided" && !isSameResult(then, part.result);
    // A loss still stands on another part that has lost.
    return hasChanged && (part.result.type === "undecided" || result.type !== "lost" || lacksALoser);
  };
  if (isForcedSince || (!parts.some(putsGroupInDoubt) && fitsItsParts(selection, key, result, { parts, modifiers })))
    return group;
  return { ...group, rivals: [...group.rivals, { statement: "parts", standing, result: UNDECIDED }] };
}
