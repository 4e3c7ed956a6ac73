import Fraction from "fraction.js";
import type { Payout } from "../messages/fields.ts";
import { ZERO } from "./odds.ts";

/** Exact amounts by currency. */
export type Money = Map<string, Fraction>;

export interface Amount {
  currency: string;
  amount: string;
}

const CURRENCIES_BY_DECIMALS: [number, string][] = [
  [0, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF"],
  [2, "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BMD BND BOB BOV BRL BSD BTN BWP BYN BZD CAD CDF CHE"],
  [2, "CHF CHW CNY COP COU CRC CUC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GTQ GYD HKD"],
  [2, "HNL HRK HTG HUF IDR ILS INR IRR JMD KES KGS KHR KPW KYD KZT LAK LBP LKR LRD LSL MAD MDL MGA MKD MMK MNT MOP"],
  [2, "MRU MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR"],
  [2, "SDG SEK SGD SHP SLE SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TOP TRY TTD TWD TZS UAH USD USN UYU UZS VED"],
  [2, "VES WST XCD XCG YER ZAR ZMW ZWG ZWL"],
  [3, "BHD IQD JOD KWD LYD OMR TND"],
  [4, "CLF UYW"],
  [5, "mBTC"],
  [8, "BTC"],
];
const DECIMALS: Map<string, number> = new Map(
  CURRENCIES_BY_DECIMALS.flatMap(([decimals, codes]) => codes.split(" ").map((code) => [code, decimals] as const)),
);
const WIRE_DECIMALS: number = 8;

/** A currency is booked under one spelling, however a message has it. */
export function credit(money: Money, spelling: string, amount: Fraction): void {
  const currency: string = spelling.toUpperCase().replace("MBTC", "mBTC");
  money.set(currency, money.get(currency)?.add(amount) ?? amount);
}

export function sumPayouts(payouts: readonly Payout[]): Money {
  const total: Money = new Map();
  for (const payout of payouts) credit(total, payout.currency, new Fraction(payout.amount));
  return total;
}

export function sumMoney(parts: readonly Money[]): Money {
  const total: Money = new Map();
  for (const part of parts) for (const [currency, amount] of part) credit(total, currency, amount);
  return total;
}

export function scale(money: Money, factor: Fraction): Money {
  return new Map([...money].map(([currency, amount]) => [currency, amount.mul(factor)]));
}

export function isPositive(money: Money): boolean {
  return [...money.values()].some((amount) => amount.gt(ZERO));
}

/** A currency with no ceiling passes: the simulator has no exchange rates. */
export function exceeds(claimed: Money, ceiling: Money, isExact: boolean = false): boolean {
  for (const [currency, amount] of claimed) {
    const limit: Fraction | undefined = ceiling.get(currency);
    if (limit && amount.gt(isExact ? limit : limit.ceil(DECIMALS.get(currency) ?? WIRE_DECIMALS))) return true;
  }
  return false;
}

/** Cut, not rounded, to the wire's eight decimals, so that a quoted amount is always within its ceiling. */
export function formatAmount(amount: Fraction): string {
  const units: bigint = (amount.n * 10n ** BigInt(WIRE_DECIMALS)) / amount.d;
  const digits: string = units.toString().padStart(WIRE_DECIMALS + 1, "0");
  const decimals: string = digits.slice(-WIRE_DECIMALS).replace(/0+$/, "");
  return digits.slice(0, -WIRE_DECIMALS) + (decimals ? `.${decimals}` : "");
}

export function formatMoney(money: Money): Amount[] {
  return [...money].map(([currency, amount]) => ({ currency, amount: formatAmount(amount) }));
}
