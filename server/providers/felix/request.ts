import type { ClientContext } from "../contract";
import type { HttpReply, HttpRequest } from "../http/create-http";
import { type Token, withToken } from "../http/with-token";
import { setting } from "../settings";
import { parseJson, parseJsonIfAny, validate } from "../wire";
import { type Refusal, refusalError, signInError } from "./errors";
import { NAME } from "./fields";
import { errorSchema, tokenSchema } from "./schemas";

/** For a token whose life isn't stated. One that ends sooner is renewed when Félix refuses it. */
const ASSUMED_TOKEN_SECONDS = 300;

export interface Call extends Pick<HttpRequest, "operation" | "effect" | "method"> {
  path: string;
  body?: object;
  /** Picks out a refusal that only says that there is no such thing. It gives undefined instead of an error. */
  isAbsence?: (refusal: Refusal) => boolean;
}

function send({ http, settings }: ClientContext, call: Call, token?: string): Promise<HttpReply> {
  return http.send({
    operation: call.operation,
    effect: call.effect,
    method: call.method,
    url: `${setting(settings, "baseUrl")}/api/v1${call.path}`,
    headers: {
      ...(call.body && { "content-type": "application/json" }),
      ...(token && { authorization: `Bearer ${token}` }),
    },
    body: call.body && JSON.stringify(call.body),
  });
}

function refusalIn(reply: HttpReply): Refusal {
  const body = errorSchema.safeParse(parseJsonIfAny(reply.text)).data;
  return { httpStatus: reply.status, message: body?.detail ?? body?.message };
}

async function signIn(context: ClientContext): Promise<Token> {
  const askedAt = Date.now();
  const body = { email: setting(context.settings, "email"), password: setting(context.settings, "password") };
  const reply = await send(context, { operation: "Sign in", effect: "read", method: "POST", path: "/signin", body });
  if (reply.status >= 400) throw signInError(refusalIn(reply));
  const token = validate(NAME, tokenSchema, parseJson(NAME, reply.text));
  return { value: token.id_token, expiresAt: new Date(askedAt + (token.expires_in || ASSUMED_TOKEN_SECONDS) * 1000) };
}

/** Calls Félix with the shared token, and returns the parsed reply. A write may be answered with nothing. */
export function request(context: ClientContext, call: Call): Promise<unknown> {
  const attempt = async (token: string): Promise<unknown> => {
    const reply = await send(context, call, token);
    if (reply.status < 400) return call.effect === "write" && !reply.text ? null : parseJson(NAME, reply.text);
    const refusal = refusalIn(reply);
    if (call.isAbsence?.(refusal)) return undefined;
    throw refusalError(refusal);
  };
  return withToken(context.tokens, () => signIn(context), attempt);
}
