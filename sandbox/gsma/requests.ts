import { randomUUID } from "node:crypto";
import type { Book } from "../kit/book";
import type { SimReply, SimRequest } from "../kit/dialect";
import { findTransaction } from "./records";
import { errorObject, refuse, reply } from "./replies";
import { findWrite, type Result } from "./writes";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

interface Taken {
  serverId: string;
  method: string;
  path: string[];
  body: unknown;
  /** Set in the asynchronous mode. */
  dueAt?: Date;
  result?: Result;
}

export interface Desk {
  /** Null answers each write at once. A number answers 202, and carries the write out that many seconds later. */
  delaySeconds: number | null;
  byCorrelationId: Record<string, Taken>;
}

export function deskOf(book: Book): Desk {
  return book.section<Desk>("requests", () => ({ delaySeconds: null, byCorrelationId: {} }));
}

export function carryOutDue(book: Book): void {
  for (const taken of Object.values(deskOf(book).byCorrelationId)) {
    if (taken.result || (taken.dueAt && taken.dueAt > book.now())) continue;
    taken.result = findWrite(taken.method, taken.path)?.(book, taken.body);
  }
}

function requestState({ serverId, result }: Taken): object {
  const state = { serverCorrelationId: serverId, notificationMethod: "polling" };
  if (!result) return { ...state, status: "pending" };
  if ("error" in result) return { ...state, status: "failed", error: errorObject(result.error, result.why) };
  return { ...state, status: "completed", objectReference: result.reference };
}

export function takeWrite(book: Book, { method, headers, body }: SimRequest, path: string[]): SimReply | undefined {
  if (!findWrite(method, path)) return undefined;
  const { delaySeconds, byCorrelationId } = deskOf(book);
  const id = String(headers["x-correlationid"] ?? "");
  if (!UUID.test(id)) return refuse("formatError", "X-CorrelationID is not a UUID");
  if (byCorrelationId[id]) return refuse("duplicateRequest", "This correlation id was used before");

  const taken: Taken = { serverId: randomUUID(), method, path, body: undefined };
  try {
    taken.body = JSON.parse(body);
  } catch {
    return refuse("formatError", "The body is not JSON");
  }
  byCorrelationId[id] = taken;
  if (delaySeconds !== null) taken.dueAt = new Date(book.now().getTime() + delaySeconds * 1000);
  else carryOutDue(book);

  const { result } = taken;
  if (!result) return reply(202, requestState(taken));
  if ("error" in result) return refuse(result.error, result.why);
  return result.reference ? reply(201, result.made ?? findTransaction(book, result.reference)) : { status: 204 };
}

/** Answers a GET about an earlier write. */
export function describeRequest(book: Book, [resource = "", id = ""]: string[]): SimReply | undefined {
  if (!["responses", "requeststates", "errors"].includes(resource)) return undefined;
  const [, taken] =
    Object.entries(deskOf(book).byCorrelationId).find(
      ([correlationId, { serverId }]) => id === (resource === "responses" ? correlationId : serverId),
    ) ?? [];
  if (!taken) return refuse("identifierError", "No request has this id");

  const { serverId, dueAt, result } = taken;
  if (resource === "requeststates") return reply(200, requestState(taken));
  if (resource === "errors") {
    return result && "error" in result ? reply(200, errorObject(result.error, result.why)) : undefined;
  }
  if (dueAt || !result) return reply(200, { link: `/requeststates/${serverId}` });
  return reply(200, { link: "error" in result ? `/errors/${serverId}` : result.link });
}
