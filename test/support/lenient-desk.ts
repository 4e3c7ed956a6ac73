import { BusyDesk } from "./incidents.ts";
import { ACCEPTED, cancellation, cashout, rejection, settlement, ticket } from "./messages.ts";

const ROUTES = {
  "ext-settlement": "/v1/settlements",
  "cashout-inform": "/v1/cashouts",
  cancel: "/v1/cancellations",
  "payout-modifier-settlement": "/v1/payout-modifier-settlements",
};

let count = 0;
const own = (more) => ({ id: `message-${++count}`, ticketSignature: ACCEPTED.signature, betId: undefined, ...more });

/** These are for the whole of ticket "T" unless they are given a `betId`. They need no registration. */
export const settles = (amount, more = {}) => settlement("T", amount, own(more));
export const cashesOut = (amount, more = {}) => cashout("T", amount, own(more));
export const cancels = (more = {}) => cancellation("T", own(more));

export const [B0, B1] = [{ betId: "b0" }, { betId: "b1" }];

/** A desk whose MTS accepts whatever it is sent, unless a test says otherwise. Its messages are all forced. */
export class LenientDesk extends BusyDesk {
  fateOf = ({ content }) => ({ type: `${content.type}-reply`, status: "accepted", code: 0, signature: "c2ln" });

  constructor(payoutRules = {}) {
    super({ settings: { payoutRules: { partials: "remainder-only", ...payoutRules } } });
  }

  async register(...bets) {
    const placedAt = new Date(this.clock.now()).toISOString();
    const answer = await this.do("/v1/tickets", { request: ticket("T", ...bets), reply: ACCEPTED, placedAt });
    if (!answer.bets) throw new Error(JSON.stringify(answer));
  }

  async #endsAs(status, content) {
    const answer = await this.do(`${ROUTES[content.type]}?force=true&reason=decided`, content);
    if (answer.status !== status) throw new Error(`Not ${status}: ${JSON.stringify(answer)}`);
    return answer.id;
  }

  async accepted(...contents) {
    for (const content of contents) await this.#endsAs("accepted", content);
  }

  rejected(content, code = -102) {
    this.rejectNext(content.type, code);
    return this.#endsAs("rejected", content);
  }

  /** The first attempt gets no reply, and the resend is refused. */
  unknown(content) {
    this.script = ["lose-request", rejection(content.type, -90003)];
    return this.#endsAs("unknown", content);
  }

  resolve = (id, status) => this.recover("resolve", id, { status });
  statuses = async () => (await this.ticket("T")).bets.map(({ status }) => status);
}
