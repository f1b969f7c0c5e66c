import { createHash } from "node:crypto";
import type { CallbackRequest, CallbackRules, Observation, Settings, Verdict } from "../contract";
import { sameSecret } from "../same-secret";
import { parseJson, rawJson } from "../wire";
import { explain } from "./errors";
import { NAME, SECRET_KEYS } from "./fields";
import { toHint } from "./mapping";
import { errorSchema, requestStateSchema, updateResultSchema } from "./schemas";
import { statusOf } from "./statuses";

function verify({ headers, body }: CallbackRequest): Verdict {
  // The hash has no secret in it: it shows damage on the way, and proves nothing about the sender.
  const hash = headers["x-content-hash"]?.trim().toLowerCase();
  if (hash && !sameSecret(hash, createHash("sha256").update(body).digest("hex"))) {
    return { trust: "refused", reason: "The body doesn't match its X-Content-Hash header." };
  }
  return { trust: "unsigned" };
}

/** An outcome that names no transaction gives no observation, and is left to the next sync. */
function read({ body }: Pick<CallbackRequest, "body">, settings: Settings): Observation[] {
  const wire = parseJson(NAME, body.toString("utf8"));
  if (typeof wire === "object" && wire !== null && "transactionStatus" in wire) return [toHint(wire, settings)];

  const outcome = (providerReference: string | undefined, words: string, message?: string): Observation[] =>
    providerReference
      ? [
          {
            providerReference,
            status: statusOf(words),
            providerStatus: words,
            message,
            raw: rawJson(wire, SECRET_KEYS),
          },
        ]
      : [];

  const state = requestStateSchema.safeParse(wire).data;
  if (state) {
    const error = state.error ?? state.errorReference;
    return outcome(state.objectReference, state.status, error ? explain(error) : state.pendingReason);
  }
  const error = errorSchema.safeParse(wire).data;
  if (error) {
    const named = error.errorParameters?.find(({ key }) => key === "transactionreference");
    return outcome(named?.value, "failed", explain(error));
  }
  // Whatever else it is, reading it as a transaction says what it lacks.
  return updateResultSchema.safeParse(wire).success ? [] : [toHint(wire, settings)];
}

export const callbacks: CallbackRules = { methods: ["PUT"], verify, acknowledgement: { status: 204 }, read };
