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
}

export interface DtoneReply {
  content: unknown;
  headers: Headers;
}

/** When DT One says that no calls are left, everything on the connection waits out the period. */
async function send(
  { settings, http }: ClientContext,
  method: "GET" | "POST",
  call: DtoneRequest,
): Promise<DtoneReply> {
  const credentials = Buffer.from(`${setting(settings, "apiKey")}:${setting(settings, "apiSecret")}`);
  const query = call.query ? `?${new URLSearchParams(call.query)}` : "";
  const reply = await http.send({
    operation: call.operation,
    effect: method === "GET" ? "read" : "write",
    method,
    url: `${setting(settings, "baseUrl")}${call.path}${query}`,
    headers: { authorization: `Basic ${credentials.toString("base64")}`, accept: "application/json" },
  });

  if (reply.headers.get("x-ratelimit-remaining") === "0") {
    await http.pauseUntil(new Date(Date.now() + Number(setting(settings, "rateLimitSeconds")) * 1000));
  }
  if (reply.status >= 400)
    throw errorFor(reply.status, errorsSchema.safeParse(parseJsonIfAny(reply.text)).data?.errors ?? []);
  return { content: parseJson(NAME, reply.text), headers: reply.headers };
}

export function get(context: ClientContext, call: DtoneRequest): Promise<DtoneReply> {
  return send(context, "GET", call);
}

export function post(context: ClientContext, call: DtoneRequest): Promise<DtoneReply> {
  return send(context, "POST", call);
}
