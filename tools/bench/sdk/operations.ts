import type { Child } from "../child.ts";
import { type Driver, withRig } from "./rig.ts";
import { type SdkReply, type Send, sendTicketLives } from "./ticket-lives.ts";

export interface OperationCheck {
  /** The SDK's method, such as `sendExtSettlementAsync`. */
  operation: string;
  ok: boolean;
  detail?: string;
}

/** What `OperationDriver.java` says of one call: the reply as the SDK parsed it, or the exception. */
interface Answer {
  reply?: SdkReply;
  exception?: string;
  message?: string;
}

const ECHOED_IDS: string[] = ["ticketId", "settlementId", "cashoutId", "cancellationId", "reference"];
const ERROR_REPLY_EXCEPTION: string = "ServerErrorResponseException";

/** Calls every operation that the SDK has. The simulator must accept those it models, and refuse the rest in words. */
export function checkOperations(driver: Driver): Promise<OperationCheck[]> {
  return withRig(driver, async ({ client, control }) => {
    await control.configure({ unknownTickets: "reject" });
    const checks: OperationCheck[] = await checkModelled(client);
    const all: string[] = await client.ask({});
    for (const operation of all.filter((name) => !checks.some((check) => check.operation === name))) {
      checks.push(judgeRefusal(operation, await client.ask({ operation })));
    }
    return checks;
  });
}

async function checkModelled(client: Child): Promise<OperationCheck[]> {
  const checks: Map<string, OperationCheck> = new Map();
  const send: Send = async (operation, content) => {
    const answer: Answer = await client.ask({ operation, content });
    const detail: string | undefined = faultOf(content, answer);
    // An operation that is used several times keeps its first failure.
    if (checks.get(operation)?.ok !== false) checks.set(operation, { operation, ok: !detail, detail });
    return answer.reply ?? {};
  };
  await sendTicketLives(send);
  return [...checks.values()];
}

function faultOf(content: { type: string }, { reply, exception, message }: Answer): string | undefined {
  if (!reply) return `${exception}: ${message}`;
  const sent: string = JSON.stringify(content);
  const echoed: string[] = ECHOED_IDS.filter((id) => reply[id] !== undefined);
  const isExpected: boolean =
    reply.type === `${content.type}-reply` &&
    reply.status?.toLowerCase() === "accepted" &&
    reply.code === 0 &&
    echoed.length > 0 &&
    echoed.every((id) => sent.includes(`"${id}":${JSON.stringify(reply[id])}`));
  return isExpected ? undefined : `unexpected reply: ${JSON.stringify(reply)}`;
}

function judgeRefusal(operation: string, answer: Answer): OperationCheck {
  const ok: boolean = answer.exception === ERROR_REPLY_EXCEPTION;
  const seen: string = ok ? "the SDK parsed the error-reply" : `expected an error-reply, got ${JSON.stringify(answer)}`;
  return { operation, ok, detail: `not simulated: ${seen}` };
}
