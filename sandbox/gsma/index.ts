import { createHash, randomUUID } from "node:crypto";
import { BearerTokens, randomSecret } from "../kit/bearer-tokens";
import {
  type Dialect,
  json,
  type OutgoingCallback,
  type SimReply,
  type SimRequest,
  type Speaker,
  type Stagehands,
} from "../kit/dialect";
import type { PaymentView } from "../kit/payment";
import { ACCOUNT, CURRENCY, reversalOf, transactionOf } from "./records";
import { refuse } from "./replies";
import { carryOutDue, describeRequest, takeWrite } from "./requests";
import { parseDateTime, route } from "./routes";

const BASE_PATH = "/v1.2/mm";
const TOKEN_PATH = "/oauth/token";
const TOKEN_SECONDS = 3600;
const STALE_MS = 300_000;

/** Only a final outcome is announced: a failure as an error object, and a reversal as its own transaction. */
function callback(view: PaymentView, url: string): OutgoingCallback | null {
  const { stage, reason, at } = view.step;
  if (["pending", "on_hold", "cancelling"].includes(stage)) return null;
  const failure = {
    errorCategory: "businessRule",
    errorCode: "genericError",
    errordescription: reason?.slice(0, 256),
    errorDateTime: at.toISOString(),
    errorParameters: [{ key: "transactionReference", value: view.providerReference }],
  };
  const body = JSON.stringify(stage === "failed" ? failure : (reversalOf(view) ?? transactionOf(view)));
  const headers = {
    "content-type": "application/json",
    "x-date": new Date().toISOString(),
    "x-correlationid": randomUUID(),
    "x-content-hash": createHash("sha256").update(body).digest("hex"),
  };
  return { method: "PUT", url, headers, body };
}

function start({ book, url }: Stagehands): Speaker {
  const [clientId, clientSecret, apiKey] = [randomSecret(), randomSecret(), randomSecret()];
  const tokens = new BearerTokens(TOKEN_SECONDS);

  function issueToken({ headers, body }: SimRequest): SimReply {
    if (headers.authorization !== `Basic ${btoa(`${clientId}:${clientSecret}`)}`) {
      return json(401, { error: "invalid_client" });
    }
    const isForm = headers["content-type"]?.startsWith("application/x-www-form-urlencoded");
    if (!isForm || new URLSearchParams(body).get("grant_type") !== "client_credentials") {
      return json(400, { error: "unsupported_grant_type" });
    }
    return json(200, { access_token: tokens.issue(), token_type: "Bearer", expires_in: TOKEN_SECONDS });
  }

  function serve(request: SimRequest): SimReply | undefined {
    const { url, headers } = request;
    if (headers["x-api-key"] !== apiKey) return refuse("clientAuthorisationError", "Unknown API key");
    if (!tokens.accept(request)) return refuse("clientAuthorisationError", "Unknown or expired token");
    const sent = headers["x-date"];
    if (sent && !(Math.abs(Date.now() - parseDateTime(String(sent))) < STALE_MS)) {
      return refuse("formatError", "X-Date is malformed or stale");
    }
    const path = url.pathname.slice(BASE_PATH.length + 1).split("/");
    const segments = path.map(decodeURIComponent);
    carryOutDue(book);
    if (request.method !== "GET") return takeWrite(book, request, segments);
    return describeRequest(book, segments) ?? route(book, segments, url.searchParams);
  }

  return {
    settings: {
      baseUrl: url + BASE_PATH,
      tokenUrl: url + TOKEN_PATH,
      clientId,
      clientSecret,
      apiKey,
      account: `accountid@${ACCOUNT.accountid}`,
    },
    callbackSecret: null,
    handle(request) {
      const { pathname } = request.url;
      if (request.method === "POST" && pathname === TOKEN_PATH) return issueToken(request);
      const served = pathname.startsWith(`${BASE_PATH}/`) && serve(request);
      return served || { status: 404, body: "Not Found" };
    },
    tooManyRequests: (seconds) => refuse("rateLimitError", "Too many requests", { "retry-after": String(seconds) }),
    callback,
    expireTokens: () => tokens.expireAll(),
  };
}

export const gsmaDialect: Dialect = {
  provider: "gsma",
  currency: CURRENCY,
  collects: true,
  stages: ["pending", "on_hold", "completed", "failed", "cancelled", "reversed"],
  providerReference: (serial) => `MM${7_300_000_000 + serial * 37}`,
  start,
};
