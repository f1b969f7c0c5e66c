import type { CallbackRequest, CallbackRules, Observation, Settings, Verdict } from "../contract";
import { redact } from "../http/redact";
import { sameSecret } from "../same-secret";
import { rawJson, validate } from "../wire";
import { NAME, SECRET_KEYS } from "./fields";
import { observeOutcome } from "./mapping";
import { outcomeSchema } from "./schemas";

function verify({ headers }: CallbackRequest, { settings }: { settings: Settings }): Verdict {
  const [given, expected] = [headers["x-callback-token"], settings.callbackToken];
  if (given === undefined) {
    if (settings.withoutToken !== "refuse") return { trust: "unsigned" };
    return { trust: "refused", reason: "The callback has no X-Callback-Token header." };
  }
  if (expected === undefined) return { trust: "unsigned" };
  if (sameSecret(given, expected)) return { trust: "signed" };
  return { trust: "refused", reason: "The X-Callback-Token header isn't this connection's callback token." };
}

function read({ query }: Pick<CallbackRequest, "query">): Observation[] {
  const parameters = Object.fromEntries(new URLSearchParams(query));
  // A message meant for the customer may quote the meter's token.
  if (parameters.message && parameters.prepaid_token) {
    parameters.message = redact(parameters.message, [], [parameters.prepaid_token]);
  }
  return [observeOutcome(validate(NAME, outcomeSchema, parameters), rawJson(parameters, SECRET_KEYS))];
}

export const callbacks: CallbackRules = { methods: ["GET"], verify, acknowledgement: { status: 200 }, read };
