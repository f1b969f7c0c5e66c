import { z } from "zod";
import { optional, wireCurrency, wireDecimal, wireText, wireTime } from "../wire";

const text = optional(wireText);
const filled = wireText.pipe(z.string().min(1));
const unsignedAmount = wireDecimal.refine((amount) => amount.sign >= 0, "a negative amount");

export const tokenSchema = z.object({
  access_token: filled,
  expires_in: wireText.pipe(z.string().regex(/^\d{1,9}$/)).transform(Number),
});

/** Also covers the sign-in service, whose errors are OAuth's. */
export const envelopeSchema = z.object({
  status: text,
  error_code: text,
  message: text,
  error_description: text,
  data: z.unknown().optional(),
});

const person = z.object({
  name: text,
  first_name: text,
  middle_name: text,
  last_name: text,
  mobile_number: text,
});
export type WirePerson = z.infer<typeof person>;

const wallet = optional(z.object({ wallet_id: text }));

export const transactionSchema = z.object({
  transaction_ref_number: text,
  agent_transaction_ref_number: text,
  agent_ref_number: text,
  bank_ref_number: text,
  sending_country_code: text,
  receiving_country_code: text,
  sending_currency_code: wireCurrency,
  receiving_currency_code: wireCurrency,
  sending_amount: unsignedAmount,
  receiving_amount: unsignedAmount,
  total_payin_amount: optional(unsignedAmount),
  fx_rates: optional(
    z.array(z.object({ rate: wireDecimal, type: text, base_currency_code: text, counter_currency_code: text })),
  ),
});
export type WireTransaction = z.infer<typeof transactionSchema>;

export const enquirySchema = z.object({
  state: filled,
  sub_state: text,
  transaction_gmt_date: optional(wireTime()),
  type: text,
  instrument: text,
  sender: optional(person),
  receiver: optional(
    person.extend({
      bank_details: optional(z.object({ account_number: text, account_num: text, iban: text })),
      mobileWallet_details: wallet,
      mobilewallet_details: wallet,
    }),
  ),
  transaction: transactionSchema,
});
export type Enquiry = z.infer<typeof enquirySchema>;

export const balancesSchema = z.array(z.object({ closingBalance: wireDecimal, currency: wireCurrency }));

export const codesSchema = z.record(z.string(), z.unknown());

// A list of states has other fields than code and name.
export const codeListSchema = z.array(z.record(z.string(), z.unknown()));

const base64 = z
  .string()
  .transform((value) => value.replace(/^data:[^,]*,|\s/g, ""))
  .pipe(z.string().regex(/^[A-Za-z0-9+/]+={0,2}$/, "not base64"));

/** The document leaves open whether the file is the envelope's `data`, or lies inside it beside the state. */
export const receiptSchema = z.union([base64, z.object({ data: base64 }).transform(({ data }) => data)]);

export const callbackSchema = z.object({ transaction_ref_number: filled, state: filled, sub_state: text });

export const writeReplySchema = z.object({ state: text, sub_state: text });
