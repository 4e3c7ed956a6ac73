import { kindOf } from "../domain/kinds/index.ts";
import { Refusal } from "../domain/refusal.ts";
import { idOf, repeat, type Submission, submit } from "../domain/submission.ts";
import type { Transaction } from "../domain/transaction.ts";
import { stored } from "../ledger/ledger.ts";
import { authorOf, type Caller } from "./caller.ts";
import { CONFLICT, untilCommitted } from "./commit.ts";
import { Convoy } from "./convoy.ts";
import type { Ports } from "./ports.ts";

/** Three round trips: read, commit, start the workflow. */
export function submitTransaction(
  ports: Ports,
  submission: Submission,
  caller: Caller,
): Promise<Transaction | Refusal> {
  return Convoy.carry(ports, (convoy) => submitInConvoy(ports, submission, caller, convoy));
}

export async function submitInConvoy(
  ports: Ports,
  submission: Submission,
  caller: Caller,
  convoy: Convoy,
): Promise<Transaction | Refusal> {
  const result = await accept(ports, submission, caller, convoy.reserve(1));
  if (!(result instanceof Refusal) && !caller.dryRun) convoy.board([result]);
  return result;
}

function accept(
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
