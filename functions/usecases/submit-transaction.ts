import { kindOf } from "../domain/kinds/index.ts";
import { Refusal } from "../domain/refusal.ts";
import { idOf, repeat, type Submission, submit } from "../domain/submission.ts";
import type { Transaction } from "../domain/transaction.ts";
import { stored } from "../ledger/ledger.ts";
import { authorOf, type Caller } from "./caller.ts";
import { CONFLICT, untilCommitted } from "./commit.ts";
import { launch } from "./launch.ts";
import type { Ports } from "./ports.ts";

/** Three round trips: read, commit, start the workflow. */
export async function submitTransaction(
  ports: Ports,
  submission: Submission,
  caller: Caller,
): Promise<Transaction | Refusal> {
  const execution = ports.newId();
  const result = await accept(ports, submission, caller, execution);
  if (isCarriedBy(result, execution) && !caller.dryRun) await launch(ports, [result]);
  return result;
}

/** A repeat is carried by the execution of the call that it repeats. */
export function isCarriedBy(result: Transaction | Refusal, execution: string): result is Transaction {
  return !(result instanceof Refusal) && result.execution === execution;
}

export function accept(
  ports: Ports,
  submission: Submission,
  caller: Caller,
  execution: string,
): Promise<Transaction | Refusal> {
  const { ledger, clock, policy } = ports;
  const id = idOf(submission.content);
  const { subject } = kindOf(submission.content).target(submission.content);
  return untilCommitted<Transaction | Refusal>(ports, async () => {
    const { folio, transaction: existing } = await ledger.folioAndTransaction(subject, id);
    if (existing) return repeat(submission, existing);
    // The twin of this very call committed between the two rows.
    if (folio.queue.some((posting) => posting.id === id)) return CONFLICT;

    const now = clock.now();
    const change = submit(folio, { ...submission, force: caller.force }, { now, execution, policy });
    if (change instanceof Refusal) return change;
    const [transaction] = change.transactions;
    if (caller.dryRun) return transaction;
    if (!(await ledger.commit(folio, change, authorOf(caller, now)))) return CONFLICT;
    ports.telemetry.info("Accepted", { transactionId: id, ticketId: subject.id, kind: transaction.content.type });
    return stored(transaction);
  });
}
