import { DateTime } from "luxon";
import type { Book } from "../kit/book";
import { json, type SimReply } from "../kit/dialect";
import { minorUnits } from "../kit/payment";
import { holderOf } from "./catalogue";
import { type Endpoint, type Fields, isUrl, isUsed, usedIds } from "./endpoint";
import { COMPANY, customerWith } from "./orders";

const ANSWER_MS = 3_000;
const PERIODS = new Map([
  ["Daily", "days"],
  ["Weekly", "weeks"],
  ["Monthly", "months"],
  ["Yearly", "years"],
]);

export interface Mandate {
  id: string;
  /** As last sent. */
  terms: Fields;
  reference: string;
  /** When the customer answers the prompt. One whose number nobody holds declines. */
  answerAt: Date;
  approved: boolean;
  announced: boolean;
  /** Null once there will be no more. */
  nextDebitAt: Date | null;
}

export function mandatesOf(book: Book): Mandate[] {
  return book.section<Mandate[]>("mandates", () => []);
}

/** What came of each update and cancellation, by its transaction id. */
const changesOf = (book: Book): Record<string, string> => book.section("mandateChanges", () => ({}));

const refuse = (message: string): SimReply =>
  json(200, { success: false, error_code: 400, message, data: { message, status: "failed" } });
const succeed = (message: string): SimReply =>
  json(200, { success: true, message, data: { message, status: "success" } });

function isSchedule({
  amount,
  frequency_type = "",
  frequency = "",
  start_date = "",
  end_date = "",
  debit_day = "",
}: Fields): boolean {
  const dated = [start_date, end_date].every((day) => /^\d{4}-\d\d-\d\d$/.test(day)) && start_date <= end_date;
  return (
    Boolean(minorUnits(amount)) &&
    PERIODS.has(frequency_type) &&
    dated &&
    [frequency, debit_day].every((figure) => /^[1-9]\d*$/.test(figure))
  );
}

/** How the request with this id stands, if it was about a mandate. */
export function mandateStatus(book: Book, reference = ""): { status: string; message: string } | undefined {
  const mandate = mandatesOf(book).find((known) => known.reference === reference);
  const change = changesOf(book)[reference];
  if (!mandate) return change ? { status: "success", message: change } : undefined;
  if (mandate.answerAt > book.now()) return { status: "pending", message: "Waiting for the customer" };
  return mandate.approved
    ? { status: "success", message: `Mandate ${mandate.id} is approved` }
    : { status: "failed", message: "The customer declined" };
}

/** Each debit is a collection under the mandate's own transaction id. */
export function debitDue(book: Book): void {
  for (const mandate of mandatesOf(book)) {
    const { customer_number = "", amount, frequency_type = "", frequency, end_date } = mandate.terms;
    while (mandate.nextDebitAt && mandate.nextDebitAt <= book.now()) {
      const at = mandate.nextDebitAt;
      if (at > new Date(`${end_date}T23:59:59Z`)) break;
      book.add({
        reference: mandate.reference,
        amount: minorUnits(amount) ?? 0n,
        fee: 0n,
        sender: customerWith(customer_number),
        receiver: COMPANY,
        steps: [{ at, stage: "completed" }],
        facts: { network_code: "MTN" },
      });
      mandate.nextDebitAt = DateTime.fromJSDate(at, { zone: "utc" })
        .plus({ [PERIODS.get(frequency_type) ?? "days"]: Number(frequency) })
        .toJSDate();
    }
  }
}

function create(book: Book, fields: Fields): SimReply {
  const { customer_number = "", transaction_id: reference, start_date } = fields;
  if (!reference || !/^233\d{9}$/.test(customer_number) || !isSchedule(fields))
    return refuse("The mandate's terms are malformed");
  if (!isUrl(fields.mandate_creation_call_back_url) || !isUrl(fields.debit_customer_call_back_url))
    return refuse("A callback URL is malformed");
  if (isUsed(book, reference)) return refuse("Duplicate transaction id");
  const mandates = mandatesOf(book);
  const [approved, now] = [Boolean(holderOf(customer_number)), book.now().getTime()];
  const firstDebit = new Date(Math.max(Date.parse(`${start_date}T06:00:00Z`), now + 3_600_000));
  const id = String(mandates.length + 1).padStart(3, "0");
  mandates.push({
    id,
    terms: fields,
    reference,
    approved,
    answerAt: new Date(now + ANSWER_MS),
    announced: false,
    nextDebitAt: approved ? firstDebit : null,
  });
  usedIds(book).push(reference);
  book.count("create_mandate", reference);
  return json(200, { success: true, results: "The mandate is on its way", error_code: null });
}

function change(operation: "update_mandate" | "cancel_mandate"): Endpoint {
  return (book, fields) => {
    const { mandate_id, customer_number, transaction_id: reference } = fields;
    if (isUsed(book, reference)) return refuse("Duplicate transaction id");
    const mandate = mandatesOf(book).find(
      ({ id, terms }) => id === mandate_id && terms.customer_number === customer_number,
    );
    if (!mandate?.nextDebitAt) return refuse("The customer has no such mandate");
    if (!reference || (operation === "update_mandate" && !isSchedule(fields)))
      return refuse("The mandate's terms are malformed");
    Object.assign(mandate, operation === "update_mandate" ? { terms: fields } : { nextDebitAt: null });
    const message = `Mandate ${mandate.id} is ${operation === "update_mandate" ? "updated" : "cancelled"}`;
    usedIds(book).push(reference);
    changesOf(book)[reference] = message;
    book.count(operation, reference);
    return succeed(message);
  };
}

export const MANDATES: Record<string, Endpoint> = {
  new_mtn_recurring_create_mandate: create,
  new_mtn_recurring_update_mandate: change("update_mandate"),
  new_mtn_recurring_cancel_mandate: change("cancel_mandate"),
  new_mtn_recurring_cancel_pre_approval(book, { customer_number = "" }) {
    const own = mandatesOf(book).filter(({ terms, approved }) => approved && terms.customer_number === customer_number);
    if (own.length === 0) return refuse("The customer has no pre-approval");
    for (const mandate of own) Object.assign(mandate, { nextDebitAt: null });
    book.count("cancel_pre_approval", customer_number);
    return succeed("The pre-approval is cancelled");
  },
};
