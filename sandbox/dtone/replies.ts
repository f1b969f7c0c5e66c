import { parse } from "lossless-json";
import { json, type SimReply, type SimRequest } from "../kit/dialect";

export function refusal(status: number, code: number, message: string, headers?: Record<string, string>): SimReply {
  return json(status, { errors: [{ code, message }] }, headers);
}

export function badRequest(message: string): SimReply {
  return refusal(400, 1000400, message);
}

export const E164 = /^\+[1-9]\d{6,14}$/;

/** A request's JSON object, or an empty one if it has none. */
export function bodyOf({ headers, body }: SimRequest): Record<string, unknown> {
  try {
    return headers["content-type"]?.startsWith("application/json") ? Object(parse(body)) : {};
  } catch {
    return {};
  }
}

/** One page of a list. Where it stands in the whole is told in the headers. */
export function paged<T>(query: URLSearchParams, items: T[], write: (item: T) => unknown): SimReply {
  const [page, perPage] = [Number(query.get("page") ?? 1), Number(query.get("per_page") ?? 50)];
  if (!Number.isInteger(page) || page < 1) return badRequest("page must be 1 or more");
  if (!Number.isInteger(perPage) || perPage < 1 || perPage > 100) return badRequest("per_page must be from 1 to 100");

  const pages = Math.ceil(items.length / perPage);
  return json(200, items.slice((page - 1) * perPage, page * perPage).map(write), {
    "X-Total": String(items.length),
    "X-Total-Pages": String(pages),
    "X-Per-Page": String(perPage),
    "X-Page": String(page),
    ...(page < pages && { "X-Next-Page": String(page + 1) }),
    ...(page > 1 && { "X-Prev-Page": String(page - 1) }),
  });
}
