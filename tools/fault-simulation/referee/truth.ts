import Fraction from "fraction.js";

// This is what truly happened in a run, and what it pays. It knows nothing of sources, of their order or of holds.

export interface Outcome {
  type: "win" | "lost" | "void";
  voidFactor?: string;
  deadHeatFactor?: string;
  /** The starting price, if the bets are paid at that. */
  odds?: string;
}

export interface TruePick {
  /** Tickets hold the first of these keys. A Sportradar pick that has a key of its own goes by its ids too. */
  keys: [string, ...string[]];
  /** This is set on Sportradar's content. */
  feedEvent?: string;
  outcome: Outcome;
  /** When the outcome became known. The house voids a leg that was placed after that. */
  endedAt: number;
  /** The minutes for which the pick was wrongly on offer. */
  voided?: { from: number; until: number };
  /** Each withdrawn runner takes a share of the winnings of the bets that were placed up to then. */
  withdrawals: { until: number; deduction: string }[];
}

export interface TrueBet {
  betId: string;
  stake: string;
  legs: { pick: TruePick; odds: string }[];
  /** What the bettor was paid at the counter, for this share of the stake. */
  cashout?: { share: string; paid: string };
}

export interface TrueTicket {
  ticketId: string;
  placedAt: number;
  bets: TrueBet[];
}

function legOdds({ pick, odds }: TrueBet["legs"][number], placedAt: number): Fraction {
  const { outcome, endedAt, voided, withdrawals } = pick;
  const isVoided: boolean = voided !== undefined && voided.from <= placedAt && placedAt <= voided.until;
  if (outcome.type === "void" || isVoided || placedAt > endedAt) return new Fraction(1);
  const refunded: Fraction = new Fraction(outcome.voidFactor ?? 0);
  if (outcome.type === "lost") return refunded;
  const deducted: Fraction = withdrawals
    .filter(({ until }) => placedAt <= until)
    .reduce((total, { deduction }) => total.add(deduction), new Fraction(0));
  const kept: Fraction = deducted.gt("0.9") ? new Fraction("0.1") : new Fraction(1).sub(deducted);
  const price: Fraction = new Fraction(outcome.odds ?? odds).sub(1).mul(kept).add(1);
  return new Fraction(1)
    .sub(refunded)
    .mul(outcome.deadHeatFactor ?? 1)
    .mul(price)
    .add(refunded);
}

/** What the part of the stake that was not cashed out returns, rounded down to a cent. */
export function returnOf({ stake, legs, cashout }: TrueBet, placedAt: number): Fraction {
  const left: Fraction = new Fraction(1).sub(cashout?.share ?? 0).mul(stake);
  return legs.reduce((amount, leg) => amount.mul(legOdds(leg, placedAt)), left).floor(2);
}

/** All that the bettor should have had for the ticket, in euros. */
export function owedOn({ bets, placedAt }: TrueTicket): Fraction {
  return bets.reduce((total, bet) => total.add(returnOf(bet, placedAt)).add(bet.cashout?.paid ?? 0), new Fraction(0));
}
