import type { Verdict } from "../codes.ts";
import { ASSUMED, PROCESSED } from "../codes.ts";
import type { MtsRequest, Operation, ReplyContent } from "../messages/envelope.ts";
import { businessIds, transactionId } from "../messages/replies.ts";
import type { Ack } from "../messages/transactions.ts";
import type { Book } from "./book.ts";
import { ACK_WINDOW_MS } from "./book.ts";
import { CANCELLATION_REASONS } from "./cancellations.ts";

const ACKNOWLEDGES: Record<Ack["type"], readonly Operation[]> = {
  "ticket-ack": ["ticket-placement", "ticket-placement-inform"],
  "ext-settlement-ack": ["ticket-ext-settlement"],
  "cashout-inform-ack": ["cashout-inform"],
  "cashout-placement-ack": ["cashout-placement"],
  // Sportradar's SDKs have only this one, whichever cash-out they sent.
  "cashout-ack": ["ticket-cashout", "cashout-inform", "cashout-placement"],
  "cancel-ack": ["ticket-cancel"],
};
const ACKNOWLEDGED_OPERATIONS: ReadonlySet<Operation> = new Set(Object.values(ACKNOWLEDGES).flat());

interface IssuedReply {
  operation: Operation;
  ticketId: string | undefined;
  id: string | undefined;
  at: number;
  allowed: "any" | "negative" | "none";
}

/** Remembers replies by signature, to judge the acknowledgements that quote them. */
export class AckDesk {
  readonly #book: Book;
  readonly #issued: Map<string, IssuedReply> = new Map();

  constructor(book: Book) {
    this.#book = book;
  }

  /** A replayed reply opens the window again. */
  expect(request: MtsRequest, id: string | undefined, reply: ReplyContent): void {
    if (!reply.signature || !ACKNOWLEDGED_OPERATIONS.has(request.operation)) return;
    this.#issued.set(reply.signature, {
      operation: request.operation,
      ticketId: reply.ticketId,
      id,
      at: this.#book.now(),
      allowed: allowedAck(request, reply.status === "accepted"),
    });
  }

  judge(operation: Operation, ack: Ack): Verdict {
    const id: string | undefined = transactionId(businessIds(ack));
    const issued: IssuedReply | undefined = this.#issued.get(quotedSignature(ack));
    if (!issued || issued.ticketId !== ack.ticketId || issued.id !== id) return ASSUMED.wrongSignature;
    if (!ACKNOWLEDGES[ack.type].includes(issued.operation)) return ASSUMED.ackNotExpected;
    if (issued.allowed === "none" || (issued.allowed === "negative" && ack.acknowledged)) return ASSUMED.ackNotExpected;
    if (this.#book.now() - issued.at > ACK_WINDOW_MS) return ASSUMED.ackTooLate;
    if (this.#book.settings.acknowledgements === "reject") return ASSUMED.switchedOff;
    this.#book.tickets.get(ack.ticketId)?.acks.push({ operation, id: id ?? null, acknowledged: ack.acknowledged });
    return PROCESSED;
  }
}

function allowedAck({ content }: MtsRequest, accepted: boolean): IssuedReply["allowed"] {
  if (content.type === "cancel") {
    if (!accepted) return "negative";
    return CANCELLATION_REASONS.get(content.details.code)?.acknowledged ? "any" : "none";
  }
  return !accepted && content.type.startsWith("cashout") ? "none" : "any";
}

function quotedSignature(ack: Ack): string {
  if (ack.type === "ticket-ack") return ack.ticketSignature;
  if (ack.type === "ext-settlement-ack") return ack.settlementSignature;
  return ack.type === "cancel-ack" ? ack.cancellationSignature : ack.cashoutSignature;
}
