import { fingerprint } from "../../../functions/domain/fingerprint.ts";
import type { TransactionStatus } from "../../../functions/domain/transaction.ts";
import { Currency } from "../../../functions/protocol/fields.ts";
import type { ExtSettlement } from "../../../functions/protocol/settlement.ts";
import { BadRow, Refusals } from "../refusals.ts";
import type { Layout } from "./header.ts";
import { readId, readOptionalId } from "./ids.ts";
import { readAmount } from "./numbers.ts";
import { Sheet } from "./sheet.ts";

type Column = "ticketId" | "betId" | "settlementId" | "amount" | "currency";

const LAYOUT: Layout<Column> = {
  columns: ["ticketId", "betId", "settlementId", "amount", "currency"],
  required: [["ticketId", "amount", "currency"]],
  figures: ["amount"],
  lookalikes: {
    betId: /^bets?(ids?|no|nr|number|ref|reference)?$/,
    settlementId: /^sett?le?(ment)?(ids?|no|nr|number|ref|reference)$/,
  },
};

export interface SettlementRow {
  row: number;
  ticketId: string;
  betId?: string;
  settlementId: string;
  amount: string;
  currency: string;
  /** These are set once the gateway is known to hold it. */
  transactionId?: string;
  status?: TransactionStatus;
  meaning?: string;
}

export interface SettlementFile {
  /** Good and refused rows together. */
  count: number;
  rows: SettlementRow[];
  refusals: Refusals;
  remarks: string[];
}

export function settlementOf({ ticketId, betId, settlementId, amount, currency }: SettlementRow): ExtSettlement {
  const payout = [{ type: "cash" as const, currency, amount }];
  const details: ExtSettlement["details"] =
    betId === undefined ? { type: "ticket", ticketId, payout } : { type: "bet", ticketId, betId, payout };
  return { type: "ext-settlement", settlementId, details };
}

function readCurrency(cell: string): string {
  const currency = cell.toUpperCase() === "MBTC" ? "mBTC" : cell.toUpperCase();
  if (Currency.safeParse(currency).success) return currency;
  throw new BadRow(`The currency "${cell}" must be a code such as EUR, BTC or mBTC.`);
}

/** Finds rows that settle one bet. A row without a betId settles all the bets of its ticket. */
class Claims {
  readonly #refusals: Refusals;
  readonly #firstOfTicket = new Map<string, number>();
  readonly #wholeTickets = new Map<string, number>();
  readonly #bets = new Map<string, number>();

  constructor(refusals: Refusals) {
    this.#refusals = refusals;
  }

  add(row: number, ticketId: string, betId: string | undefined): void {
    const first = this.#firstOfTicket.get(ticketId);
    if (first === undefined) this.#firstOfTicket.set(ticketId, row);
    const bet = `${ticketId}\n${betId}`;
    const rival = betId === undefined ? first : (this.#wholeTickets.get(ticketId) ?? this.#bets.get(bet));
    if (betId === undefined) this.#wholeTickets.set(ticketId, row);
    else this.#bets.set(bet, row);
    if (rival !== undefined) this.#clash(rival, row, ticketId);
  }

  /** A later row for the whole ticket also clashes with the bets between it and the ticket's first row. */
  recheck({ row, ticketId }: SettlementRow): void {
    const whole = this.#wholeTickets.get(ticketId);
    if (whole !== undefined && whole > row) this.#clash(row, whole, ticketId);
  }

  #clash(first: number, second: number, ticketId: string): void {
    const remedy = "Keep one, or give each its own betId.";
    this.#refusals.addClash(first, second, `settle the same bet of ticket "${ticketId}". ${remedy}`);
  }
}

export async function readSettlements(name: string): Promise<SettlementFile> {
  const sheet = await Sheet.open(name, LAYOUT);
  const refusals = new Refusals();
  const claims = new Claims(refusals);
  const givenIds = new Map<string, number>();
  const rows: SettlementRow[] = [];

  const count = await sheet.read(refusals, (cell, row) => {
    const [ticketId, betId] = [readId("ticketId", cell("ticketId")), readOptionalId("betId", cell("betId"))];
    claims.add(row, ticketId, betId);
    const given = readOptionalId("settlementId", cell("settlementId"));
    if (given !== undefined) {
      const twin = givenIds.get(given);
      if (twin === undefined) givenIds.set(given, row);
      else refusals.addClash(twin, row, `share the settlementId "${given}". Give each its own.`);
    }
    const currency = readCurrency(cell("currency"));
    const amount = readAmount(cell("amount"), currency, sheet.notation);
    // A rerun is recognised by this id, in any later release too: never change how it is made.
    const settlementId = given ?? `csv-${fingerprint([ticketId, betId ?? null, currency, amount])}`;
    rows.push({ row, ticketId, betId, settlementId, amount, currency, transactionId: undefined, status: undefined });
  });
  for (const row of rows) claims.recheck(row);
  return { count, rows: rows.filter(({ row }) => !refusals.has(row)), refusals, remarks: sheet.remarks() };
}
