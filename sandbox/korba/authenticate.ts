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

type Row = Record<string, string>;

/** Each value as it is written in the body, so that 15.0 and 15 sign differently. Only a bulk order is a list. */
function rowsIn(body: string, isBulk: boolean): Row[] | null {
  try {
    const content = parse(body);
    if (Array.isArray(content) !== isBulk) return null;
    const rows: unknown[] = [content].flat();
    if (rows.length === 0 || rows.some((row) => typeof row !== "object" || row === null)) return null;
    return rows.map((row) =>
      Object.fromEntries(Object.entries(Object(row)).map(([name, value]) => [name, String(value)])),
    );
  } catch {
    return null;
  }
}

/** The fields of each row of a request that is properly signed, or else the refusal. */
export function authenticate(request: SimRequest, credentials: Credentials, isBulk: boolean): Row[] | SimReply {
  if (!request.headers["content-type"]?.startsWith("application/json")) {
    return json(415, { detail: "The body must be sent as application/json." });
  }
  const rows = rowsIn(request.body, isBulk);
  if (!rows) return json(400, { detail: "The body is not a JSON object." });

  const hmac = createHmac("sha256", credentials.secretKey);
  const pairs = rows.flatMap((row) => Object.entries(row).sort(([a], [b]) => (a < b ? -1 : 1)));
  for (const [index, [name, value]] of pairs.entries()) hmac.update(`${index > 0 ? "&" : ""}${name}=${value}`);
  if (request.headers.authorization !== `HMAC ${credentials.clientKey}:${hmac.digest("hex")}`) {
    return json(401, { detail: "The client key or the signature is wrong." });
  }
  return rows.every((row) => row.client_id === credentials.clientId) ? rows : failure(405, "Invalid Client ID");
}
