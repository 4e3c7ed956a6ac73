import { HOUR_MS } from "../../functions/domain/time.ts";
import { businessIdOf } from "../../functions/domain/transactions/submission.ts";
import { sleep } from "../../functions/mts/clock.ts";
import {
  acknowledgementOf,
  type Content,
  codeOf,
  isAccepted,
  type Outbound,
  type Request,
  requestFor,
} from "../../functions/protocol/operations.ts";
import { ERROR_REPLY, type Reply } from "../../functions/protocol/reply.ts";
import type { Exchange, Line } from "./line.ts";
import { type Account, type BetId, placement, type Shape, TestTicket } from "./test-ticket.ts";

export interface Answer {
  observed: "accepted" | "rejected" | "well-formed" | "malformed" | "unanswered";
  /** MTS's own words, or why there are none. */
  detail: string;
}

/** The question could not be put, or what came back does not answer it. */
export class Unanswered extends Error {}

export class PlacementRefused extends Unanswered {
  readonly reply: Reply;

  constructor(reply: Reply) {
    const verdict = reply.pendingManualBetReview ? "held its ticket for review" : "refused its ticket";
    super(`MTS ${verdict} (${quoted(reply)}).`);
    this.reply = reply;
  }
}

export function quoted({ type, code, message }: Reply): string {
  return `${type === ERROR_REPLY ? "error" : "code"} ${code}${message ? `: ${message}` : ""}`;
}

interface Safeguards {
  /** The same but for the point in question. A rejection is an answer only if MTS then accepts this. */
  control?: Outbound;
  /** Which rejections are about the point in question, where not all are. */
  tells?(rejection: Reply): boolean;
}

export interface Laboratory {
  line: Line;
  account: Account;
  newMatch(): number;
}

/** The exchanges that put one question, on a ticket of its own. */
export class Trial {
  readonly id: string;
  readonly evidence: Exchange[] = [];
  readonly #laboratory: Laboratory;
  /** By id, and only the first, since MTS may answer a repeat without applying it. */
  readonly #accepted = new Map<string, Content>();
  #placed?: { ticket: TestTicket; bets: BetId[] };

  constructor(laboratory: Laboratory, id: string) {
    this.#laboratory = laboratory;
    this.id = id;
  }

  async place(shape: Shape): Promise<TestTicket> {
    const { line, account, newMatch } = this.#laboratory;
    const expSettleTime = line.clock.now() + HOUR_MS;
    const reply = await this.#exchange(placement(account, shape, { ticketId: this.id, newMatch, expSettleTime }));
    if (!isAccepted(reply) || !reply.signature || reply.pendingManualBetReview) throw new PlacementRefused(reply);
    this.#placed = { ticket: new TestTicket(this.id, reply.signature, account.currency), bets: shape.bets ?? ["b1"] };
    return this.#placed.ticket;
  }

  async send(content: Outbound): Promise<Reply> {
    const reply = await this.#exchange(requestFor(content));
    if (content.type !== "cashout-build" && isAccepted(reply) && !this.#accepted.has(businessIdOf(content))) {
      this.#accepted.set(businessIdOf(content), content);
    }
    return reply;
  }

  /** What the question takes for granted. */
  async given(content: Outbound): Promise<Reply> {
    const reply = await this.send(content);
    if (isAccepted(reply)) return reply;
    throw new Unanswered(`MTS refused an ordinary ${content.type} that the question needs (${quoted(reply)}).`);
  }

  async ask(content: Outbound, { control, tells }: Safeguards = {}): Promise<Answer> {
    const answer = answerIn(await this.send(content), content.type, tells);
    if (answer.observed === "rejected" && control) await this.given(control);
    return answer;
  }

  async askToAcknowledge(content: Content): Promise<Answer> {
    const acknowledgement = acknowledgementOf(content.type, businessIdOf(content), this.id, await this.given(content));
    return answerIn(await this.#exchange(acknowledgement), content.type);
  }

  wait(ms: number): Promise<void> {
    return sleep(this.#laboratory.line.clock, ms);
  }

  /** Settles as lost whatever the question left open. Returns whether nothing is open now. */
  async close(): Promise<boolean> {
    if (!this.#placed) return true;
    const { ticket, bets } = this.#placed;
    const isOpen = (bet: BetId): boolean => ![...this.#accepted.values()].some((one) => closes(one, ticket.idOf(bet)));
    for (const bet of bets.filter(isOpen)) {
      await this.send(ticket.settlement(0n, { of: bet })).catch((error: unknown) => {
        if (!(error instanceof Unanswered)) throw error;
      });
    }
    return !bets.some(isOpen);
  }

  async #exchange(request: Request): Promise<Reply> {
    const { outcome, exchange } = await this.#laboratory.line.send(request);
    if (exchange) this.evidence.push(exchange);
    if (outcome.type === "reply") return outcome.reply;
    throw new Unanswered(`${request.content.type}: ${outcome.detail}`);
  }
}

function closes(content: Content, betId: string): boolean {
  if (content.type !== "ext-settlement" && content.type !== "cancel") return false;
  const { details } = content;
  return details.type === "ticket" || (details.type === "bet" && details.betId === betId);
}

/** An internal error, or a feature that is switched off, would have met any message. So it answers nothing. */
function answerIn(reply: Reply, kind: Outbound["type"], tells: Safeguards["tells"] = () => true): Answer {
  // A build's reply need have no status.
  const isQuote = kind === "cashout-build" && reply.type !== ERROR_REPLY && !reply.status && reply.code === 0;
  if (isAccepted(reply) || isQuote) return { observed: "accepted", detail: quoted(reply) };
  const { handling } = codeOf(kind, reply);
  const isVerdict = (handling === "final" || handling === "conclusive") && tells(reply);
  if (isVerdict) return { observed: "rejected", detail: quoted(reply) };
  throw new Unanswered(`MTS refused it for another reason (${quoted(reply)}).`);
}
