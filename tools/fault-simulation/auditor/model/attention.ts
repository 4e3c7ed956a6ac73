import { type Dossier, isNewer } from "../dossier.ts";
import type { AttentionItem } from "../evidence.ts";
import { paidBy, statedTotal } from "./booked.ts";
import { type Correction, correctionDue, gainSinceTotal, lateModifiers } from "./corrections.ts";
import { dueOf, dueOn } from "./due.ts";
import { failuresIn, paidButUnconfirmed, turnsUpTo } from "./failures.ts";
import { exceeds, inWords, type Money, NOTHING, same, sum } from "./money.ts";
import type { Outlook } from "./outlook.ts";
import {
  type Account,
  accountOf,
  accountsOf,
  betAt,
  type Confirmation,
  type Course,
  correctionOf,
  isExternal,
  isLifted,
  type Position,
  statusOf,
  underWay,
  withStatus,
} from "./position.ts";
import { dissentOn, queryOn, restsOnALateResult } from "./queries.ts";
import { type Duty, dutyOn, isOutdated } from "./settling.ts";
import { isOvertaken, statedAmounts } from "./stated-amounts.ts";

/** An item that belongs on the attention list. */
export interface Matter extends Pick<AttentionItem, "reason" | "transactionId"> {
  account: Account;
  amount?: Money;
  /** It need not suggest an amount, but can suggest no other. */
  mayOmitAmount?: boolean;
  /** The manual leaves open whether it is listed, or a race does. */
  isOptional?: boolean;
  /** The bets are undecided, so a dismissal may end for a change in their results that no figure here shows. */
  mayReturn?: boolean;
  /** Another reason under which the account's difference may be listed in its place. */
  orAs?: string;
  /** Beside the amounts, what brings it back after a dismissal. */
  mark?: string | number;
}

/** What a dismissal remembers. */
export function figuresOf({ position, facts }: Outlook, matter: Matter): string {
  const { reason, account, amount, mayOmitAmount, mark } = matter;
  const dues: string[] = accountOf(position, account).bets.map((bet) => {
    const isPriced: boolean = position.isRegistered && !isLifted(position, bet);
    const due: Money | undefined = isPriced ? dueOf(position, bet, facts)?.amount : undefined;
    return inWords(reason === "lost-by-default" ? unlessNothing(due) : due);
  });
  return [mayOmitAmount ? "" : inWords(amount), ...dues, mark].join(", ");
}

/** A result that bears out a default loss is no news. */
function unlessNothing(due: Money | undefined): Money | undefined {
  return due && exceeds(due, NOTHING) ? due : undefined;
}

/** The gateway's own amount for a bet that was settled before, which is not what it is due now. */
function isMootCorrection({ position, facts }: Outlook, failed: Dossier): boolean {
  const account: Account = accountOf(position, failed);
  const wasSettled: boolean = account.bets.some((bet) => {
    const closing: Confirmation | undefined = position.standing.closings[bet];
    return closing?.dossier.kind === "settlement" && !closing.isLoss && isNewer(failed, closing.dossier);
  });
  return failed.isOwn && wasSettled && !same(dueOn(position, account, facts)?.amount, failed.amount);
}

export function mattersIn(outlook: Outlook): Matter[] {
  const { position } = outlook;
  const failures: Dossier[] = failuresIn(position).filter((failed) => !isMootCorrection(outlook, failed));
  const matters: Matter[] = [...failures, ...withStatus(position, "unknown")].map((dossier) => ({
    ...about(outlook, position.transactions.get(dossier) as string, accountOf(position, dossier)),
    transactionId: dossier.id,
    mark: turnsUpTo(position, dossier).length,
  }));
  if (!statedTotal(position)) {
    const { closings, whole } = position.standing;
    const mark: string = [...closings, whole?.by].map((closing) => closing?.dossier.id).join();
    matters.push({ ...about(outlook, "total-unclear", accountOf(position, {})), mark });
  }
  if (!position.isRegistered) return matters;

  for (const account of accountsOf(position)) {
    const duty: Duty = dutyOn(outlook, account);
    const carrier: Matter | undefined = matters.find(
      ({ transactionId }) => duty.type === "hold" && duty.failed && transactionId === duty.failed.id,
    );
    if (carrier) carrier.mayOmitAmount = false;
    else if (duty.type === "hold") matters.push({ reason: "settlement-held", account, amount: duty.amount });
    matters.push(...ofResults(outlook, account), ...ofDeadline(outlook, account));
  }
  const overtaken: Matter[] = ofStatedAmounts(outlook);
  // The gateway's own correction that failed is listed with its amount, and stands for the difference.
  const uncorrected: Matter[] = overtaken.filter(({ account, isOptional }) => {
    const failed: Dossier | undefined = failures.findLast(
      (one) => one.isOwn && one.betId === account.betId && !isOutdated(position, one, outlook.facts),
    );
    const carrier: Matter | undefined = matters.find(({ transactionId }) => failed && transactionId === failed.id);
    if (carrier && !isOptional) carrier.mayOmitAmount = false;
    return !carrier;
  });
  return [...matters, ...uncorrected, ...position.courses.flatMap((_, bet) => ofModifiers(outlook, bet, overtaken))];
}

function about({ position, facts }: Outlook, reason: string, account: Account): Matter {
  const amount: Money | undefined = position.isRegistered ? dueOn(position, account, facts)?.amount : undefined;
  return { reason, account, amount, mayOmitAmount: true };
}

function ofResults({ position, facts }: Outlook, account: Account): Matter[] {
  const matters: Matter[] = [];
  const open: number[] = account.bets.filter((bet) => isExternal(position, bet) && statusOf(position, bet) === "open");
  const [query] = open.flatMap((bet) => queryOn(position, bet, facts) ?? []);
  if (query && underWay(position, account).length === 0) {
    const mark: string = open.filter((bet) => queryOn(position, bet, facts)).join();
    const isItsOwn: boolean = account.bets.length === 1 && !paidButUnconfirmed(position, account);
    matters.push({ reason: "settlement-held", account, amount: isItsOwn ? query.amount : undefined, mark });
  }
  const dissents = account.bets.flatMap((bet) => (!isLifted(position, bet) && dissentOn(position, bet, facts)) || []);
  const mark: string = dissents.map(({ amount }) => inWords(amount)).join();
  const late: number[] = account.bets.filter(
    (bet) => !isLifted(position, bet) && restsOnALateResult(position, bet, facts),
  );
  // A closed bet is listed for a late result only if that came before it closed.
  const isOptional: boolean = dissents.length === 0 && late.every((bet) => statusOf(position, bet) !== "open");
  const disputed: Matter = { reason: "result-disputed", account, mark, isOptional, mayReturn: late.length > 0 };
  return dissents.length + late.length > 0 ? [...matters, disputed] : matters;
}

/** Settling at the due could pay a cash-out twice, or give a late bet its modifier. */
function isUnsafe({ position, facts }: Outlook, account: Account): boolean {
  const cashout: Dossier | undefined =
    paidButUnconfirmed(position, account) ?? underWay(position, account).find(({ kind }) => kind === "cashout");
  return cashout !== undefined || dueOn(position, account, facts)?.isLate === true;
}

/** A ticket's total may have replaced a full cash-out, and then its results are no guide to it. */
function mayHideACashout({ ticket, confirmations }: Position): boolean {
  const has = (test: (dossier: Dossier) => boolean): boolean => confirmations.some(({ dossier }) => test(dossier));
  const hasTotal: boolean = has(({ kind, betId }) => kind === "settlement" && betId === undefined);
  return ticket.bets.length > 1 && hasTotal && has(({ kind, closes }) => kind === "cashout" && closes);
}

function ofDeadline(outlook: Outlook, account: Account): Matter[] {
  const { position } = outlook;
  const statuses: string[] = account.bets.map((bet) => statusOf(position, bet));
  if (statuses.includes("lost-by-default")) {
    const { amount: due } = about(outlook, "lost-by-default", account);
    return [
      { reason: "lost-by-default", account, amount: isUnsafe(outlook, account) ? undefined : unlessNothing(due) },
    ];
  }
  const open: number | undefined = account.bets.find((bet, at) => statuses[at] === "open" && isExternal(position, bet));
  const course: Course | undefined = position.courses[open ?? -1];
  if (course?.isOverdue) return [about(outlook, "in-doubt-at-deadline", account)];
  return course?.warnings ? [{ ...about(outlook, "deadline-near", account), mark: course.warnings }] : [];
}

function ofStatedAmounts(outlook: Outlook): Matter[] {
  const { position, facts } = outlook;
  return statedAmounts(position, facts).flatMap((stated): Matter[] => {
    const { account } = stated;
    const amount: Money | undefined = dueOn(position, account, facts)?.amount;
    const isTotal: boolean =
      stated.order === position.standing.whole?.by.dossier.versions[0].order && account.bets.length > 1;
    const gain: Money = isTotal && !amount ? gainSinceTotal(position, facts) : NOTHING;
    if (exceeds(gain, NOTHING))
      return [{ reason: "result-changed", account, mark: `${inWords(stated.amount)} ${inWords(gain)}` }];
    const verdicts: boolean[] = isOvertaken(outlook, stated);
    if (!verdicts.includes(true)) return [];
    const [only, ...others] = account.bets;
    const suggested: Money | undefined = others.length === 0 ? queryOn(position, only ?? 0, facts)?.amount : undefined;
    const [isOptional, mark] = [verdicts.includes(false), inWords(stated.amount)];
    return [
      {
        reason: "result-changed",
        orAs: "correction-needs-rule",
        account,
        amount: isUnsafe(outlook, account) ? undefined : (amount ?? suggested),
        isOptional,
        mayOmitAmount: mayHideACashout(position),
        mayReturn: !amount || mayHideACashout(position),
        mark,
      },
    ];
  });
}

function ofModifiers({ position, facts }: Outlook, bet: number, overtaken: Matter[]): Matter[] {
  const account: Account = { betId: betAt(position, bet).betId, bets: [bet] };
  const matters: Matter[] = [];
  const owed: Correction | undefined = correctionDue(position, bet, facts);
  if (owed?.needsRule) {
    const orAs: string = statusOf(position, bet) === "lost-by-default" ? "lost-by-default" : "result-changed";
    const isOptional: boolean = underWay(position, account).length > 0;
    matters.push({ reason: "correction-needs-rule", orAs, account, amount: owed.payout, isOptional });
  }

  const booked: Course["correction"] = correctionOf(position, bet);
  if (!booked || !isExternal(position, bet)) return matters;
  const closing: Confirmation | undefined = position.standing.closings[bet];
  const cameFirst: boolean[] = lateModifiers(position, bet, facts).map(
    (one) => !closing || one.receivedAt <= closing.at,
  );
  if (!cameFirst.includes(true)) return matters;
  // An amount that is no longer due is not suggested.
  const doubts: Matter[] = overtaken.filter((matter) => matter.account.bets.includes(bet));
  const isWrong: boolean = doubts.some(({ isOptional }) => !isOptional);
  const amount: Money | undefined = isWrong ? undefined : sum([closing ? paidBy(closing) : NOTHING, booked.amount]);
  const [mayOmitAmount, isOptional] = [doubts.length > 0, cameFirst.includes(false)];
  return [...matters, { reason: "correction-unconfirmed", account, amount, mayOmitAmount, isOptional }];
}
