import type { Book } from "../kit/book";
import type { SimReply } from "../kit/dialect";
import { failure } from "./authenticate";

export type Fields = Readonly<Record<string, string | undefined>>;
export type Endpoint = (book: Book, fields: Fields, url: URL) => SimReply;

/** `codes` holds the error code for each field that is required. */
export function missing(fields: Fields, codes: Record<string, number>): SimReply | undefined {
  const [name, code] = Object.entries(codes).find(([key]) => !fields[key]) ?? [];
  return code ? failure(code, `No ${name} was given`) : undefined;
}

export const isUrl = (text = ""): boolean => /^https?:\/\//.test(text) && URL.canParse(text);

/** Whether a payment, a mandate or a look-up has had this transaction id. */
export function isUsed(book: Book, id = ""): boolean {
  return usedIds(book).includes(id) || book.payments.some((payment) => payment.reference === id);
}

export function usedIds(book: Book): string[] {
  return book.section<string[]>("usedIds", () => []);
}
