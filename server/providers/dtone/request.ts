import { stringify } from "lossless-json";
import type { ClientContext } from "../contract";
import { setting } from "../settings";
import { parseJson, parseJsonIfAny } from "../wire";
import { errorFor } from "./errors";
import { NAME } from "./fields";
import { errorsSchema } from "./schemas";

export interface DtoneRequest {
  operation: string;
  /** After the version: `/balances`. */
  path: string;
  query?: Record<string, string>;
  /** Put a `LosslessNumber` where DT One takes a number. */
  body?: object;
}

export interface DtoneReply {
  content: unknown;
  headers: Headers;
}

/** When DT One says that no calls are left, everything on the connection waits out the period. */
async function send(
  { settings, http }: ClientContext,
  method: "GET" | "POST",
  effect: "read" | "write",
  call: DtoneRequest,
): Promise<DtoneReply> {
  const credentials = Buffer.from(`${setting(settings, "apiKey")}:${setting(settings, "apiSecret")}`);
  const query = call.query ? `?${new URLSearchParams(call.query)}` : "";
  const reply = await http.send({
    operation: call.operation,
    effect,
    method,
    url: `${setting(settings, "baseUrl")}${call.path}${query}`,
    headers: {
      authorization: `Basic ${credentials.toString("base64")}`,
      accept: "application/json",
      ...(call.body && { "content-type": "application/json" }),
    },
    body: call.body && stringify(call.body),
  });

  if (reply.headers.get("x-ratelimit-remaining") === "0") {
    await http.pauseUntil(new Date(Date.now() + Number(setting(settings, "rateLimitSeconds")) * 1000));
  }
  if (reply.status >= 400)
    throw errorFor(reply.status, errorsSchema.safeParse(parseJsonIfAny(reply.text)).data?.errors ?? []);
  return { content: parseJson(NAME, reply.text), headers: reply.headers };
}

export function get(context: ClientContext, call: DtoneRequest): Promise<DtoneReply> {
  return send(context, "GET", "read", call);
}

export function post(context: ClientContext, call: DtoneRequest): Promise<DtoneReply> {
  return send(context, "POST", "write", call);
}

/** A POST that changes nothing. */
export function inquire(context: ClientContext, call: DtoneRequest): Promise<DtoneReply> {
  return send(context, "POST", "read", call);
}
