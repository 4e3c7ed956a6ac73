import { withItsCashouts, withWarnings } from "../../domain/books/warnings.ts";
import { putOffOutdated } from "../../domain/delivery/outcomes.ts";
import type { SendingRecord } from "../../domain/records/record.ts";
import type { TicketState } from "../../domain/records/ticket-state.ts";
import { Refusal } from "../../domain/refusal.ts";
import type { Change, TransactionChange } from "../../domain/transactions/change.ts";
import { kindOf } from "../../domain/transactions/kinds/index.ts";
import { checkRepeat, idOf, type Submission, submit } from "../../domain/transactions/submission.ts";
import type { Transaction } from "../../domain/transactions/transaction.ts";
import { stored } from "../../ledger/ledger.ts";
import { pendingComputedSettlements, withPricing } from "../books/read-inputs.ts";
import { reconcileIfOwed } from "../books/reconcile-tickets.ts";
import { authorOf, type Caller } from "../core/caller.ts";
import type { Ports } from "../core/ports.ts";
import { CONFLICT } from "../core/retry-conflicts.ts";
import { changeRecord } from "../records/change-record.ts";
import { ExecutionBatch } from "../workflows/execution-batch.ts";

/**
 * Prices the ticket afresh where its stored figures cannot check the new transaction. They are behind while a
 * reconciliation is owed or a partial is queued ahead, and they do not say which results came before a cash-out.
 */
async function repriced(
  ports: Ports,
  { record, transactions: [{ id, mustMatch }] }: TransactionChange,
  now: number,
): Promise<TicketState | undefined> {
  if (record.type !== "ticket") return undefined;
  const isCashout = record.queue.some((one) => one.id === id && one.effect?.type === "cashout");
  const hasPartials = record.queue.some(({ effect }) => effect?.share !== undefined);
  const isBehind = mustMatch && (hasPartials || record.reconcileAt !== undefined);
  const followsResults = isCashout && record.bets.some(({ revisions }) => revisions);
  if (!isBehind && !followsResults) return undefined;
  return (await withPricing(ports, [withItsCashouts(record, { id }, now)]))[0]?.today;
}

/** The reconciliation after a paid cash-out stops the gateway's own settlements, and none may leave before then. */
async function withOwnSettlementsPutOff(
  { ledger }: Ports,
  change: TransactionChange,
  now: number,
): Promise<Change<SendingRecord>> {
  const { record, transactions } = change;
  if (record.type !== "ticket" || transactions[0].content.type !== "cashout-inform") return change;
  const pending = record.queue.some(({ computed }) => computed) ? await pendingComputedSettlements(ledger, record) : [];
  return { ...change, transactions: [...transactions, ...putOffOutdated(record, pending, now)] };
}

/**
 * Accepts a transaction in three round trips: a read, the commit, and the call that starts its workflow or queues it for
 * the gatherer. A batch shares its `executions`.
 */
export async function submitTransaction(
  ports: Ports,
  submission: Submission,
  caller: Caller,
  executions?: ExecutionBatch,
): Promise<Transaction | Refusal> {
  if (!executions) return ExecutionBatch.run(ports, (own) => submitTransaction(ports, submission, caller, own));
  const { ledger, policy } = ports;
  const [id, execution] = [idOf(submission.content), executions.reserve(1)];
  const { subject } = kindOf(submission.content).target(submission.content);
  const changed = await changeRecord(ports, {
    by: authorOf(caller),
    dryRun: caller.dryRun,
    read: () => ledger.recordAndTransaction(subject, id),
    async decide({ record, transaction }, now) {
      if (transaction) return checkRepeat(submission, transaction);
      const change = submit(
        record,
        { ...submission, force: caller.force, isByPerson: caller.isPerson },
        { now, execution, policy },
      );
      const isStrict = policy.strictAmounts && !caller.force;
      const checked =
        change instanceof Refusal
          ? change
          : withWarnings(change, { now, isStrict, today: await repriced(ports, change, now) });
      // The two rows are not read at one instant, so the refusal may be due to a concurrent copy of this message.
      if (checked instanceof Refusal) return (await ledger.transaction(id)) ? CONFLICT : checked;
      return withOwnSettlementsPutOff(ports, checked, now);
    },
    start: { transactions: (made) => executions.add(made) },
  });
  if (changed instanceof Refusal) return changed;
  const [made] = changed.change?.transactions ?? [];
  if (made && caller.dryRun) return made;
  if (made) {
    if ("reconcileAt" in changed.record && changed.record.reconcileAt === changed.at)
      await reconcileIfOwed(ports, changed.record, { executions });
    return stored(made);
  }

  const repeated = changed.transaction as Transaction;
  if (!caller.dryRun) executions.add([repeated]);
  return repeated;
}
