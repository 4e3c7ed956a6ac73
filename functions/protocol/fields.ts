import * as z from "zod";

/** A string in one fixed form. Whatever is wrong with the value, the error states the form. */
export function patterned(pattern: RegExp, form: string): z.ZodString {
  const error = `must be ${form}`;
  return z.string({ error }).regex(pattern, { error });
}

// Half a surrogate pair has no UTF-8 form, so two different ids would share a key.
const wellFormed = z.refine<string>((value) => value.isWellFormed(), { error: "must be valid Unicode text" });

export function text(maxLength: number): z.ZodString {
  const error = `must be a string of 1 to ${maxLength} characters`;
  return z.string({ error }).check(z.minLength(1, { error }), z.maxLength(maxLength, { error }), wellFormed);
}

/** For what we only read: null and "" mean "not given", as they do in Sportradar's own examples. */
export function omissible<T extends z.ZodType>(schema: T): z.ZodType<z.output<T> | undefined> & z.ZodOptional {
  return z.preprocess((value) => (value === null || value === "" ? undefined : value), schema.optional()).optional();
}

export const Id = text(128);

export const Signature = patterned(/^[A-Za-z0-9+/=]{1,512}$/, "1 to 512 letters, digits, +, / or =");

export const Amount = patterned(
  /^\d{1,8}(\.\d{1,8})?$/,
  'a string such as "11.45": up to 8 digits, then an optional point and up to 8 decimals',
);

export const Currency = patterned(/^([A-Z]{3}|mBTC)$/, 'an ISO 4217 code such as "EUR", or "BTC" or "mBTC"');

export const StakeType = z.enum(["cash", "bonus", "free", "free-cash", "free-rollover"]);

export const Payout = z
  .strictObject({
    type: z.enum(["cash", "withheld"]),
    currency: Currency,
    amount: Amount,
    traceId: Id.optional(),
    stakeOrigin: StakeType.optional(),
  })
  .meta({ id: "Payout" });
export type Payout = z.infer<typeof Payout>;

export const MAX_PAYOUTS = 5;
const payoutCount = { error: `must be a list of 1 to ${MAX_PAYOUTS} payouts` };
export const Payouts = z.array(Payout, payoutCount).min(1, payoutCount).max(MAX_PAYOUTS, payoutCount);

/** How every message names its ticket. The gateway fills in the signature of a registered one. */
export const ticketFields = { ticketId: Id, ticketSignature: Signature.optional() };

export const Percentage = patterned(
  /^0\.(?!0+$)\d{1,8}$/,
  'a share above 0 and below 1, as a string such as "0.6" for 60%; for the whole, use a type without "-partial"',
);

/** MTS's own pattern lacks these brackets, and so lets "21" through. */
export const Factor = patterned(/^(0(\.\d{1,8})?|1(\.0{1,8})?)$/, 'from 0 to 1, as a string such as "0.5"');

export const ReasonCode = z.int().min(0).max(1000);
