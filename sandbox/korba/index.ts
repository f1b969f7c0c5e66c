import { randomBytes, randomInt } from "node:crypto";
import { LosslessNumber } from "lossless-json";
import type { Book } from "../kit/book";
import {
  type Dialect,
  json,
  type OutgoingCallback,
  type SimReply,
  type SimRequest,
  type Speaker,
  type Stagehands,
} from "../kit/dialect";
import { decimalText, type PaymentView } from "../kit/payment";
import { authenticate, type Credentials, failure } from "./authenticate";
import { listTransactions, messageFor, statusWord } from "./transactions";

const BASE_PATH = "/api/v1.0";

type Endpoint = (book: Book, fields: Map<string, string>, url: URL) => SimReply;

function ovaBalance(book: Book): SimReply {
  // A bare number that keeps one decimal at least: 1480.5, 20.0.
  return json(200, { success: true, ova_balance: new LosslessNumber(decimalText(book.balance()).replace(/0$/, "")) });
}

/** Of a collection and a disbursement that share a reference, the later one answers. */
function transactionStatus(book: Book, fields: Map<string, string>): SimReply {
  const view = book.all((payment) => payment.reference === fields.get("transaction_id")).at(-1);
  if (!view) return failure(421, "Transaction does not exist");
  return json(200, {
    status: statusWord(view.step),
    message: messageFor(view.step),
    transaction_id: view.reference,
    korba_trans_id: view.providerReference,
  });
}

const ENDPOINTS = new Map<string, Endpoint>([
  [`${BASE_PATH}/get_ova_balance/`, ovaBalance],
  [`${BASE_PATH}/transaction_status/`, transactionStatus],
  [`${BASE_PATH}/client_transactions/`, (book, _fields, url) => listTransactions(book, url)],
]);

function start({ book, url }: Stagehands): Speaker {
  const credentials: Credentials = {
    clientId: String(randomInt(100, 1000)),
    clientKey: randomBytes(20).toString("hex"),
    secretKey: randomBytes(32).toString("hex"),
  };
  const callbackToken = randomBytes(20).toString("hex");

  function handle(request: SimRequest): SimReply {
    const endpoint = ENDPOINTS.get(request.url.pathname);
    if (!endpoint) return { status: 404, headers: { "content-type": "text/html" }, body: "<h1>Not Found</h1>" };
    if (request.method !== "POST") return json(405, { detail: "Only POST is allowed." });
    const fields = authenticate(request, credentials);
    return fields instanceof Map ? endpoint(book, fields, request.url) : fields;
  }

  function callback({ reference, step }: PaymentView, target: string): OutgoingCallback | null {
    if (step.stage === "pending") return null;
    const address = new URL(target);
    address.searchParams.set("transaction_id", reference);
    address.searchParams.set("status", statusWord(step).toUpperCase());
    address.searchParams.set("message", messageFor(step));
    return { method: "GET", url: address.href, headers: { "X-Callback-Token": callbackToken } };
  }

  return {
    settings: { baseUrl: `${url}${BASE_PATH}`, ...credentials, callbackToken, listOrder: "newest_first" },
    callbackSecret: callbackToken,
    handle,
    callback,
    tooManyRequests: (seconds) => json(429, { detail: "Too many requests." }, { "retry-after": String(seconds) }),
  };
}

export const korbaDialect: Dialect = {
  provider: "korba",
  currency: "GHS",
  collects: true,
  stages: ["pending", "completed", "failed"],
  providerReference: (serial, plan) =>
    `${plan.amount > 0n ? "COL" : "DIS"}${String(700_000 + serial).padStart(8, "0")}`,
  start,
};
