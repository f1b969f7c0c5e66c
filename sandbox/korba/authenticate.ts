import { createHmac } from "node:crypto";
import { parse } from "lossless-json";
import { json, type SimReply, type SimRequest } from "../kit/dialect";

export interface Credentials {
  clientId: string;
  clientKey: string;
  secretKey: string;
}

/** Korba's own failures come with HTTP 200. */
export function failure(code: number, message: string): SimReply {
  return json(200, { success: false, error_code: code, error_message: message });
}

/** Each value as it is written in the body, so that 15.0 and 15 sign differently. */
function fieldsIn(body: string): Map<string, string> | null {
  try {
    const content = parse(body);
    if (typeof content !== "object" || content === null || Array.isArray(content)) return null;
    return new Map(Object.entries(content).map(([name, value]) => [name, String(value)]));
  } catch {
    return null;
  }
}

/** The fields of a request that is properly signed, or else the refusal. */
export function authenticate(request: SimRequest, credentials: Credentials): Map<string, string> | SimReply {
  if (!request.headers["content-type"]?.startsWith("application/json")) {
    return json(415, { detail: "The body must be sent as application/json." });
  }
  const fields = fieldsIn(request.body);
  if (!fields) return json(400, { detail: "The body is not a JSON object." });

  const hmac = createHmac("sha256", credentials.secretKey);
  for (const [index, [name, value]] of [...fields].sort(([a], [b]) => (a < b ? -1 : 1)).entries()) {
    hmac.update(`${index > 0 ? "&" : ""}${name}=${value}`);
  }
  if (request.headers.authorization !== `HMAC ${credentials.clientKey}:${hmac.digest("hex")}`) {
    return json(401, { detail: "The client key or the signature is wrong." });
  }
  return fields.get("client_id") === credentials.clientId ? fields : failure(405, "Invalid Client ID");
}
