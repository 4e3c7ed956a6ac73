/**
 * What the gateway does about a code. MTS does not say which codes can be retried, so these are our reading.
 *
 * - `final`: rejected. After an unanswered attempt the outcome is unknown, as that attempt may be the cause.
 * - `conclusive`: rejected, for a reason that would have refused any earlier attempt too.
 * - `lost`: conclusive, and the bet is lost.
 * - `configuration`: like `final`, but every other message will fail too until somebody acts.
 * - `retry`: not applied, and worth sending again.
 * - `await-result`: not applied until Sportradar has a result; sent again slowly.
 * - `reauthorise`: not applied; sent again with a new token.
 * - `in-doubt`: may have been applied; sent again.
 */
export type Handling =
  "final" | "conclusive" | "lost" | "configuration" | "retry" | "await-result" | "reauthorise" | "in-doubt";

export interface Code {
  handling: Handling;
  meaning: string;
}

export type CodeTable = Readonly<Record<number, Code>>;

const code = (handling: Handling, meaning: string): Code => ({ handling, meaning });

export const UNLISTED_REJECTION = code("final", "MTS refused it with a code that it does not document");
export const UNLISTED_ERROR = code("in-doubt", "MTS failed with a code that it does not document");

export const ERROR_REPLY_CODES: CodeTable = {
  100: code("reauthorise", "MTS did not authorise the request"),
  401: code("conclusive", "the message failed MTS's schema validation"),
};

/** Also the answer of Sportradar's own mock to a client that is over the rate limit. */
export const GENERAL_CODES: CodeTable = { [-999]: code("retry", "MTS had an internal error") };

const UNKNOWN_BOOKMAKER = code("configuration", "MTS does not know this operator id");
const UNKNOWN_TICKET = code("conclusive", "MTS does not know the ticket");
const REJECTED_TICKET = code("conclusive", "MTS rejected the ticket at placement");
const OLD_TICKET = code("conclusive", "the ticket was placed in a format older than 3.0");

export const SETTLEMENT_CODES: CodeTable = {
  [-101]: UNKNOWN_BOOKMAKER,
  [-102]: code("configuration", "external content is not enabled for this operator"),
  [-103]: UNKNOWN_TICKET,
  [-104]: REJECTED_TICKET,
  [-201]: OLD_TICKET,
  [-204]: code("final", "the amount is above MTS's maximum payout"),
  [-205]: code("conclusive", "there is only Sportradar content, which MTS settles itself"),
  [-206]: code("await-result", "MTS has no result yet for a Sportradar selection"),
  [-207]: code("lost", "a Sportradar selection lost"),
};

const final = (meaning: string): Code => code("final", meaning);
const FOR_AUTO_CASHOUT = final("an auto cash-out threshold is unsupported, too high or already reached");

/** One list serves inform, build and placement. Where a new quote would help, the bettor must ask again. */
export const CASHOUT_CODES: CodeTable = {
  [-101]: UNKNOWN_BOOKMAKER,
  [-102]: code("configuration", "cash-out is switched off for this operator or limit id"),
  [-103]: UNKNOWN_TICKET,
  [-104]: REJECTED_TICKET,
  [-201]: OLD_TICKET,
  [-203]: final("the amount is below MTS's minimum"),
  [-204]: final("the amount is above MTS's maximum"),
  [-208]: code("conclusive", "MTS does not know the bet"),
  [-209]: final("the ticket has been settled by hand"),
  [-210]: final("the percentage is out of range"),
  [-211]: final("the percentage is below that of an earlier cash-out"),
  [-212]: final("it mixes ticket-level and bet-level cash-outs"),
  [-213]: FOR_AUTO_CASHOUT,
  [-214]: FOR_AUTO_CASHOUT,
  [-215]: FOR_AUTO_CASHOUT,
  [-216]: FOR_AUTO_CASHOUT,
  [-220]: final("the amount differs from the current cash-out value"),
  [-221]: final("the amount is above the current cash-out value"),
  [-301]: code("configuration", "the limit id is not entitled to validated cash-outs"),
  [-302]: code("configuration", "the limit id is not entitled to the cash-out API"),
  [-305]: code("configuration", "the limit id has no cash-out settings"),
  [-307]: code("conclusive", "the currency is not one of the ticket's"),
  [-320]: code("retry", "MTS could not calculate the cash-out"),
  [-321]: final("the fair odds are below the accepted odds"),
  [-330]: code("conclusive", "a selection's product is not supported"),
  [-331]: final("an event's status does not allow a cash-out"),
  [-332]: final("MTS has no probabilities for a selection"),
  [-333]: code("conclusive", "a ticket with external content can only be cashed out by an inform"),
  [-411]: final("a market is suspended"),
  [-412]: final("a selection's status does not allow a cash-out"),
  [-413]: final("MTS has no probabilities for a custom bet"),
  [-501]: final("cash-out is switched off for a tournament"),
  [-502]: final("cash-out is switched off for an event"),
  [-503]: final("cash-out is switched off for a market"),
};

export const CANCELLATION_CODES: CodeTable = {
  [-2010]: UNKNOWN_TICKET,
  [-2011]: UNKNOWN_BOOKMAKER,
  [-2012]: code("conclusive", "the ticket has a live selection"),
  [-2013]: final("the time allowed for cancelling is over"),
  [-2015]: code("conclusive", "the ticket has a pre-match selection"),
  [-2016]: code("configuration", "this kind of cancellation is not enabled for the operator"),
  [-2017]: final("the ticket is already settled"),
  [-2018]: final("the ticket is already cancelled"),
  [-2019]: final("the percentage is out of range"),
  [-2020]: final("the percentage is below that of an earlier cancellation"),
  [-2021]: code("conclusive", "MTS does not know the bet"),
  [-2022]: final("the ticket has been settled by hand"),
  [-2023]: final("the ticket has an inactive market"),
  [-2024]: code("conclusive", "the reason code does not allow a partial cancellation"),
};
