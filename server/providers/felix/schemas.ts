import { z } from "zod";
import { optional, wireCurrency, wireDecimal, wireText, wireTime } from "../wire";

const text = optional(wireText);
const filled = wireText.pipe(z.string().min(1));
const time = optional(wireTime());

export const tokenSchema = z.object({
  id_token: filled,
  expires_in: optional(wireText.pipe(z.string().regex(/^\d{1,9}$/)).transform(Number)),
});

const problems = z.array(z.object({ msg: z.string() })).transform((list) => list.map(({ msg }) => msg).join("; "));

/** The body of an error is undocumented. These are the usual shapes. */
export const errorSchema = z.object({ detail: optional(z.union([z.string(), problems])), message: text });

export const profileSchema = z.object({ id: filled, name: text, email: text, callback_url: text });

export const transactionSchema = z.object({
  id: filled,
  status: filled,
  name: text,
  middle_name: text,
  lastname: text,
  second_lastname: text,
  clabe: text,
  amount: optional(wireDecimal.refine((amount) => amount.sign >= 0, "a negative amount")),
  currency: optional(wireCurrency),
  created_at: time,
  updated_at: time,
  metafields: optional(z.record(z.string(), z.unknown())),
});
export type WireTransaction = z.infer<typeof transactionSchema>;

/** Only what paging needs. The rows in the range asked for are then read in full. */
export const searchSchema = z.array(z.unknown());
export const createdSchema = z.object({ created_at: wireTime() });

export const containerSchema = z.object({ notifications: z.array(z.unknown()) });

export const notificationSchema = z.object({
  transaction: transactionSchema,
  deltas: optional(z.array(z.object({ old_status: text, new_status: filled, updated_at: time }))),
});
