import { createHash } from "node:crypto";
import { randomSecret } from "../kit/bearer-tokens";
import type { Dialect, Speaker, Stagehands } from "../kit/dialect";
import { createGate } from "./create-gate";
import { failure } from "./envelope";
import { route } from "./route";
import { stateOf } from "./write-enquiry";

function start({ book, url }: Stagehands): Speaker {
  const gate = createGate();
  const callbackSecret = randomSecret();
  return {
    settings: { baseUrl: url, ...gate.credentials, callbackSecret },
    callbackSecret,
    handle: (request) => gate.answer(request) ?? route(book, request),
    tooManyRequests: (seconds) => failure(429, undefined, "Too many requests", { "retry-after": String(seconds) }),
    expireTokens: () => gate.tokens.expireAll(),
    callback(view, target) {
      const body = JSON.stringify({ transaction_ref_number: view.providerReference, ...stateOf(view.step) });
      const hash = createHash("sha512").update(`${body}${callbackSecret}`).digest("hex");
      return { method: "POST", url: target, headers: { "content-type": "application/json", hash }, body };
    },
  };
}

/** `Step.words` is `STATE/SUB_STATE`, such as `IN_PROGRESS/AML_MARKED_FOR_EDD`. */
export const drapDialect: Dialect = {
  provider: "drap",
  currency: "AED",
  collects: false,
  // DRAP has no reversal: money that comes back does so as a cancellation.
  stages: ["pending", "on_hold", "completed", "failed", "cancelling", "cancelled"],
  // Odd and above 2^53, so a float would change every one of them.
  providerReference: (serial) => String(9_731_260_000_000_001n + BigInt(serial) * 7_918n),
  start,
};
