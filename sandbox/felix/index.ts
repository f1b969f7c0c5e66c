import { createHash } from "node:crypto";
import { BearerTokens, randomSecret } from "../kit/bearer-tokens";
import { type Dialect, json, type Speaker, type Stagehands } from "../kit/dialect";
import { type Account, route } from "./route";
import { PROVIDER_ID, REFERENCE_METAFIELD, writeCallback } from "./write-transaction";

function start(hands: Stagehands): Speaker {
  const account: Account = {
    ...hands,
    id: PROVIDER_ID,
    email: "operations@example.com",
    password: randomSecret(),
    tokens: new BearerTokens(3600),
    callbackHeaders: {},
  };
  // The operator makes this up. Callbacks carry it only once the client has registered it.
  const callbackSecret = randomSecret();
  const { email, password, tokens } = account;
  return {
    settings: { baseUrl: hands.url, email, password, callbackSecret, referenceMetafield: REFERENCE_METAFIELD },
    callbackSecret,
    handle: (request) => route(account, request),
    tooManyRequests: (seconds) => json(429, { detail: "Too many requests" }, { "retry-after": String(seconds) }),
    expireTokens: () => tokens.expireAll(),
    callback(view, url) {
      const body = writeCallback(view, url);
      const headers = { "content-type": "application/json", ...account.callbackHeaders };
      return body ? { method: "POST", url, headers, body } : null;
    },
  };
}

function uuidFor(serial: number): string {
  const hex = createHash("sha256").update(`felix ${serial}`).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-a$4-$5");
}

/** `Step.words` is the bare status, such as `STARTED` or `IN_PROCESS`. Félix states no fee, so plan none. */
export const felixDialect: Dialect = {
  provider: "felix",
  currency: "USD",
  collects: false,
  stages: ["pending", "completed", "failed", "cancelled", "reversed"],
  providerReference: uuidFor,
  start,
};
