import { createHash, randomUUID } from "node:crypto";
import type { Settings } from "../contract";
import type { Token } from "../http/with-token";
import { setting } from "../settings";

// A token from a check-in replaces the typed one for good: there is no signing in again to get another.
const NEVER = new Date("9999-01-01T00:00:00Z");

/** Ties a stored token to the credentials that it came from, so that newly typed ones take over. */
function origin(settings: Settings): string {
  const typed = ["agentId", "agentSequence", "token"].map((key) => setting(settings, key));
  return createHash("sha256").update(JSON.stringify(typed)).digest("hex");
}

/** The random part shows waiting callers that a check-in has happened, also one that kept the token. */
export function toStored(token: string, settings: Settings): Token {
  return { value: `${origin(settings)}:${randomUUID()}:${token}`, expiresAt: NEVER };
}

export function tokenIn(stored: Token | null, settings: Settings): string {
  const [from, , ...token] = stored?.value.split(":") ?? [];
  return from === origin(settings) ? token.join(":") : setting(settings, "token");
}
