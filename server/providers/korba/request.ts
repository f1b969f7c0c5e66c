import { createHmac } from "node:crypto";
import type { ClientContext } from "../contract";
import type { HttpRequest } from "../http/create-http";
import { redact } from "../http/redact";
import { textAt } from "../rows-from";
import { setting } from "../settings";
import { parseJson, parseJsonIfAny } from "../wire";
import { errorFor } from "./errors";
import { NAME } from "./fields";
import { envelopeSchema } from "./schemas";

/** A field without a value is neither sent nor signed. */
export type Fields = Readonly<Record<string, string | undefined>>;

export interface KorbaRequest extends Pick<HttpRequest, "operation" | "effect"> {
  /** Without slashes: `get_ova_balance`. */
  path: string;
  /** Text only: Korba signs each value as it reads it, and a number may be written in more than one way. */
  fields?: Fields;
  /** For a bulk order, whose body is a list. */
  rows?: Fields[];
  page?: number;
}

function sign(rows: Fields[], secretKey: string): string {
  const message = rows
    .flatMap((fields) =>
      Object.keys(fields)
        .sort()
        .map((key) => `${key}=${fields[key]}`),
    )
    .join("&");
  return createHmac("sha256", secretKey).update(message).digest("hex");
}

/** Sends one signed call and returns its parsed reply. A failure is thrown, also one that comes as HTTP 200. */
export async function request({ settings, http }: ClientContext, call: KorbaRequest): Promise<unknown> {
  const { operation, effect, path, page } = call;
  const rows = (call.rows ?? [call.fields ?? {}]).map((fields) => ({
    ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value)),
    client_id: setting(settings, "clientId"),
  }));
  const signature = sign(rows, setting(settings, "secretKey"));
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
    body: JSON.stringify(call.rows ? rows : rows[0]),
  });

  const content = reply.status < 400 ? parseJson(NAME, reply.text) : parseJsonIfAny(reply.text);
  const envelope = envelopeSchema.parse(content);
  if (reply.status < 400 && envelope.success !== false) return content;
  const said =
    envelope.error_message ??
    envelope.message ??
    envelope.detail ??
    textAt(content, "message.Message") ??
    textAt(content, "data");
  const message = said && redact(said, [], [setting(settings, "clientKey")]);
  throw errorFor({ path, httpStatus: reply.status, code: envelope.error_code, message });
}
