import { randomUUID } from "node:crypto";
import { stringify } from "lossless-json";
import type { Book } from "../kit/book";
import type { Dialect, OutgoingCallback, SimReply, SimRequest, Speaker, Stagehands } from "../kit/dialect";
import type { PaymentView } from "../kit/payment";
import { bare } from "./catalogue";
import { createTransaction } from "./create-transaction";
import { discover, lookUp } from "./discovery";
import { paged, refusal } from "./replies";
import { cancelTransaction, confirmTransaction, getTransaction, listTransactions } from "./transactions";
import { writeTransaction } from "./write-transaction";

function listBalances(book: Book, query: URLSearchParams): SimReply {
  const holding = book.reserved();
  const balance = {
    id: 1,
    unit_type: "CURRENCY",
    unit: "USD",
    available: bare(book.balance() - holding),
    holding: bare(holding),
    credit_limit: 0,
  };
  return paged(query, (query.get("unit") ?? "USD") === "USD" ? [balance] : [], (item) => item);
}

function route(book: Book, request: SimRequest): SimReply {
  const { method, url } = request;
  const call = `${method} ${url.pathname}`;
  if (/^POST \/v1\/a?sync\/transactions$/.test(call)) return createTransaction(book, request);
  const answer = method === "GET" ? discover(book, url) : lookUp(book, request);
  if (answer) return answer;
  if (call === "GET /v1/balances") return listBalances(book, url.searchParams);
  if (call === "GET /v1/transactions") return listTransactions(book, url.searchParams);
  const [, toCancel] = /^POST \/v1\/transactions\/([^/]+)\/cancel$/.exec(call) ?? [];
  if (toCancel) return cancelTransaction(book, toCancel);
  const [, toConfirm] = /^POST \/v1\/a?sync\/transactions\/([^/]+)\/confirm$/.exec(call) ?? [];
  if (toConfirm) return confirmTransaction(book, toConfirm);
  const id = /^GET \/v1\/transactions\/([^/]+)$/.exec(call)?.[1];
  return id ? getTransaction(book, id) : refusal(404, 1000404, "Resource not found");
}

/** Only an outcome is announced, and a reversal after it. */
function callback(view: PaymentView, url: string): OutgoingCallback | null {
  if (view.step.stage === "pending") return null;
  const body = stringify(writeTransaction(view));
  return { method: "POST", url, headers: { "content-type": "application/json" }, body };
}

function start({ book, url }: Stagehands, callsPerSecond: number): Speaker {
  const [apiKey, apiSecret] = [randomUUID(), randomUUID()];
  let period = { second: 0, used: 0 };

  const quota = (left: number): Record<string, string> => ({
    "X-Ratelimit-Limit": String(callsPerSecond),
    "X-Ratelimit-Remaining": String(left),
  });
  const overQuota = (headers?: Record<string, string>): SimReply =>
    refusal(429, 1000429, "Too many requests", { ...quota(0), ...headers });

  function handle(request: SimRequest): SimReply {
    const [, encoded = ""] = /^Basic (\S+)$/.exec(request.headers.authorization ?? "") ?? [];
    if (Buffer.from(encoded, "base64").toString() !== `${apiKey}:${apiSecret}`) {
      return refusal(401, 1000401, "Unauthorized");
    }
    const second = Math.floor(Date.now() / 1000);
    if (period.second !== second) period = { second, used: 0 };
    if (++period.used > callsPerSecond) return overQuota();

    const reply = route(book, request);
    return { ...reply, headers: { ...reply.headers, ...quota(callsPerSecond - period.used) } };
  }

  return {
    settings: { baseUrl: `${url}/v1`, apiKey, apiSecret },
    callbackSecret: null,
    handle,
    callback,
    tooManyRequests: (seconds) => overQuota({ "Retry-After": String(seconds) }),
  };
}

/** DT One with another quota of calls. */
export function dtoneAllowing(callsPerSecond: number): Dialect {
  return {
    provider: "dtone",
    currency: "USD",
    collects: false,
    stages: ["pending", "completed", "failed", "cancelled", "reversed"],
    providerReference: (serial) => String(2_240_000_000 + serial),
    start: (hands) => start(hands, callsPerSecond),
  };
}

export const dtoneDialect: Dialect = dtoneAllowing(400);
