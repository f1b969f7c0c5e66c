import { createHmac } from "node:crypto";
import type { ClientContext } from "../contract";
import type { HttpRequest } from "../http/create-http";
import { redact } from "../http/redact";
import { setting } from "../settings";
import { parseJson, parseJsonIfAny } from "../wire";
import { errorFor } from "./errors";
import { NAME } from "./fields";
import { envelopeSchema } from "./schemas";

export interface KorbaRequest extends Pick<HttpRequest, "operation" | "effect"> {
  /** Without slashes: `get_ova_balance`. */
  path: string;
  /** Text only: Korba signs each value as it reads it, and a number may be written in more than one way. */
  fields?: Record<string, string>;
  page?: number;
}

function sign(fields: Record<string, string>, secretKey: string): string {
  const message = Object.keys(fields)
    .sort()
    .map((key) => `${key}=${fields[key]}`)
    .join("&");
  return createHmac("sha256", secretKey).update(message).digest("hex");
}

/** Sends one signed call and returns its parsed reply. A failure is thrown, also one that comes as HTTP 200. */
export async function request({ settings, http }: ClientContext, call: KorbaRequest): Promise<unknown> {
  const { operation, effect, path, page } = call;
  const fields = { ...call.fields, client_id: setting(settings, "clientId") };
  const signature = sign(fields, setting(settings, "secretKey"));
  const reply = await http.send({
    operation,
    effect,
    method: "POST",
    url: `${setting(settings, "baseUrl")}/${path}/${page ? `?page=${page}` : ""}`,
    headers: {
      authorization: `HMAC ${setting(settings, "clientKey")}:${signature}`,
      "content-type": "application/json",
      accept: "application/json",
    },
    body: JSON.stringify(fields),
  });

  const content = reply.status < 400 ? parseJson(NAME, reply.text) : parseJsonIfAny(reply.text);
  const envelope = envelopeSchema.parse(content);
  if (reply.status < 400 && envelope.success !== false) return content;
  const said = envelope.error_message ?? envelope.message ?? envelope.detail;
  const message = said && redact(said, [], [setting(settings, "clientKey")]);
  throw errorFor({ path, httpStatus: reply.status, code: envelope.error_code, message });
}
