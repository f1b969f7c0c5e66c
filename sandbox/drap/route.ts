import type { Book } from "../kit/book";
import type { SimReply, SimRequest } from "../kit/dialect";
import type { PaymentView } from "../kit/payment";
import { CODE_LISTS } from "./code-lists";
import { bareNumber, failure, success } from "./envelope";
import { answerMaster } from "./masters";
import { writeEnquiry } from "./write-enquiry";
import { writeReceipt } from "./write-receipt";
import { WRITES } from "./writes";

type Handler = (book: Book, parameters: URLSearchParams) => SimReply;

function aboutPayment(write: (view: PaymentView) => unknown): Handler {
  return (book, parameters) => {
    const number = parameters.get("transaction_ref_number");
    if (!number || number.length > 16) return failure(400, 40000, "transaction_ref_number is missing or too long");
    const view = book.find((payment) => payment.providerReference === number);
    return view ? success(write(view)) : failure(404, 40004, "Transaction not found");
  };
}

function balance(book: Book, parameters: URLSearchParams): SimReply {
  // The simulated partner has one prefund, under this payment mode.
  if ((parameters.get("payment_mode") ?? "AP") !== "AP") return failure(404, 40004, "Payment mode not found");
  return success([{ closingBalance: bareNumber(book.balance()), currency: "AED" }]);
}

function codes(_book: Book, parameters: URLSearchParams): SimReply {
  const wanted = parameters.get("code");
  const lists = CODE_LISTS.filter(({ type }) => !wanted || type === wanted);
  if (lists.length === 0) return failure(404, 40004, "Not found");
  const items = (names: Record<string, string>): object[] =>
    Object.entries(names).map(([code, name]) => ({ code, name }));
  return success(Object.fromEntries(lists.map(({ key, names }) => [key, items(names)])));
}

const ROUTES: Readonly<Record<string, { method: string; handle: Handler }>> = {
  "/api/v1_0/ras/enquire-transaction": { method: "GET", handle: aboutPayment(writeEnquiry) },
  "/api/v1_0/ras/transaction-receipt": { method: "GET", handle: aboutPayment(writeReceipt) },
  "/raas/masters/v1/accounts/balance": { method: "GET", handle: balance },
  "/raas/masters/v1/codes": { method: "GET", handle: codes },
};

export function route(book: Book, { method, url, body }: SimRequest): SimReply {
  // Transaction calls are served with and without the prefix. The masters never have it.
  const path = url.pathname.replace(/^\/amr\/(ras|paas)(?=\/api\/v1_0\/\1\/)/, "");
  const write = WRITES[path];
  if (write?.method === method) return write.handle(book, body);
  if (write) return failure(405, 40005, "Method not allowed");
  const found = ROUTES[path];
  if (!found) return (method === "GET" && answerMaster(book, url)) || failure(404, 40004, "Not found");
  return found.method === method ? found.handle(book, url.searchParams) : failure(405, 40005, "Method not allowed");
}
