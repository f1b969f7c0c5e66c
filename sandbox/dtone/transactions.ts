import type { Book } from "../kit/book";
import { json, type SimReply } from "../kit/dialect";
import { badRequest, paged, refusal } from "./replies";
import { CONFIRM_WITHIN_MS, writeTransaction } from "./write-transaction";

const DAY_MS = 86_400_000;
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
const PARAMETERS = ["external_id", "credit_party_mobile_number", "from_date", "to_date", "page", "per_page"];
const DELAY_SECONDS = [3, 20, 300];
const DECLINES = [
  "-INVALID-CREDIT-PARTY",
  "-BARRED-CREDIT-PARTY",
  "-OPERATOR-CURRENTLY-UNAVAILABLE",
  "-DUPLICATED-TRANSACTION",
  "",
  "-EXCEPTION",
].map((why) => `DECLINED${why}`);

const notFound = (): SimReply => refusal(404, 1008004, "Transaction not found");

export function getTransaction(book: Book, id: string): SimReply {
  if (!/^[1-9]\d*$/.test(id) || BigInt(id) >= 2n ** 63n) return badRequest("transaction_id must be a 64-bit integer");
  const view = book.find((payment) => payment.providerReference === id);
  return view ? json(200, writeTransaction(view)) : notFound();
}

/** Both ends count. An end that is left out lies 24 hours from the other, and with neither the window ends now. */
function windowOf(query: URLSearchParams, now: Date): { fromMs: number; toMs: number } | SimReply {
  const [from, to] = ["from_date", "to_date"].map((name) => {
    const text = query.get(name);
    return text === null ? undefined : DATE_TIME.test(text) ? Date.parse(text) : Number.NaN;
  });
  if (Number.isNaN(from) || Number.isNaN(to)) return badRequest("from_date and to_date need a time and its offset");
  if (from === undefined && to === undefined && query.has("external_id")) return { fromMs: 0, toMs: now.getTime() };

  const toMs = to ?? (from === undefined ? now.getTime() : from + DAY_MS);
  const fromMs = from ?? toMs - DAY_MS;
  if (toMs < fromMs || toMs - fromMs > DAY_MS) return badRequest("to_date must be within 24 hours after from_date");
  return { fromMs, toMs };
}

/** Newest first. Nothing found is an empty list for a window and a 404 for a reference, so a client meets both. */
export function listTransactions(book: Book, query: URLSearchParams): SimReply {
  const other = [...query.keys()].find((name) => !PARAMETERS.includes(name));
  if (other) return badRequest(`The simulator doesn't filter by ${other}`);
  const window = windowOf(query, book.now());
  if ("status" in window) return window;

  const [reference, phone] = [query.get("external_id"), query.get("credit_party_mobile_number")];
  if (reference === "") return badRequest("external_id must not be empty");
  const views = book.all(({ steps: [first], ...payment }) => {
    if (!first || first.at.getTime() < window.fromMs || first.at.getTime() > window.toMs) return false;
    return (reference === null || payment.reference === reference) && (!phone || payment.receiver.phone === phone);
  });
  return reference !== null && views.length === 0 ? notFound() : paged(query, views.reverse(), writeTransaction);
}

export function cancelTransaction(book: Book, id: string): SimReply {
  const view = book.find((payment) => payment.providerReference === id);
  if (!view) return notFound();
  if (view.step.stage === "cancelled") return refusal(400, 1007005, "Cancelled before");
  if (view.step.words !== "CREATED") return refusal(400, 1007007, "Too late to cancel");
  book.advance(view, { stage: "cancelled" });
  book.count("cancel", id);
  return { ...getTransaction(book, id), status: 202 };
}

export function confirmTransaction(book: Book, id: string): SimReply {
  const view = book.find((payment) => payment.providerReference === id);
  if (!view) return notFound();
  if (view.step.stage === "cancelled") return refusal(400, 1007005, "Cancelled before");
  if (view.step.words !== "CREATED") return refusal(400, 1007002, "Confirmed before");
  if (book.now().getTime() > view.createdAt.getTime() + CONFIRM_WITHIN_MS) {
    return refusal(400, 1007004, "Too late to confirm");
  }
  book.advance(view, { stage: "pending", words: "CONFIRMED" });
  // As in DT One's own test environment, the receiver's last three digits choose the delay and the outcome.
  const [, delay = "1", outcome = "0"] = /([123])0([0-7])$/.exec(view.receiver.phone) ?? [];
  const words = DECLINES[Number(outcome) - 2];
  book.follow(view, DELAY_SECONDS[Number(delay) - 1] ?? 0, words ? { stage: "failed", words } : { stage: "completed" });
  book.count("confirm", id);
  return { ...getTransaction(book, id), status: 202 };
}
