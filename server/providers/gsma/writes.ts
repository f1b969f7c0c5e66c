import { noTrace, type OpenAttempt, type Sent, type Settled } from "../action-contract";
import type { ClientContext } from "../contract";
import { sendOnce } from "../http/send-once";
import { ProviderError } from "../provider-error";
import { validate } from "../wire";
import { explain, hasCode } from "./errors";
import { NAME } from "./fields";
import { get, type Write, write } from "./request";
import { errorSchema, hintSchema, linkSchema, requestStateSchema } from "./schemas";
import { statusOf } from "./statuses";

const LINKED = /(?:^|\/)((?:transactions|requeststates|errors)\/[^/?#]+)\/?(?:[?#].*)?$/;

/** The transaction that a write made is done only once it is completed. */
function fromTransaction(context: ClientContext, wire: unknown): Settled {
  const { transactionReference: reference, transactionStatus: words } = validate(NAME, hintSchema, wire);
  const status = statusOf(words, context.settings.statusWords);
  if (status === "completed") return { outcome: "done", reference };
  if (status === "failed" || status === "cancelled") {
    return { outcome: "refused", message: `The operator shows its transaction ${reference} as "${words}".` };
  }
  const message = `The operator shows its transaction ${reference} as "${words}".`;
  return { outcome: "pending", handle: `transactions/${encodeURIComponent(reference)}`, message };
}

function fromRequestState(wire: unknown): Settled {
  const state = validate(NAME, requestStateSchema, wire);
  const status = state.status.toLowerCase();
  if (status === "completed") return { outcome: "done", reference: state.objectReference };
  if (status === "failed") {
    return {
      outcome: "refused",
      message: explain(state.error ?? state.errorReference ?? { errorCode: "genericError" }),
    };
  }
  const message = state.pendingReason ?? "The operator has taken the request and is working on it.";
  return { outcome: "pending", handle: `requeststates/${encodeURIComponent(state.serverCorrelationId)}`, message };
}

/** The operator chooses the mode: it answers at once, or with 202 and a request state to poll. */
export function sendWrite(context: ClientContext, request: Write): Promise<Sent> {
  return sendOnce(context, async (watched) => {
    try {
      const { status, body } = await write(watched, request);
      if (status === 202) return fromRequestState(body);
      return request.method === "POST" ? fromTransaction(context, body) : { outcome: "done" };
    } catch (error) {
      // The operator doesn't replay its first answer, so this says nothing of the outcome.
      if (!(error instanceof ProviderError && hasCode(error.details.providerCode, "duplicateRequest"))) throw error;
      return { outcome: "unknown", message: "The operator has had this request before." };
    }
  });
}

/** The path of what the operator answered. Only the path is used, so a link can't lead to another host. */
async function findAnswer(context: ClientContext, id: string): Promise<string | undefined> {
  try {
    const { body } = await get(context, "Missing response", `/responses/${id}`);
    return LINKED.exec(validate(NAME, linkSchema, body).link)?.[1];
  } catch (error) {
    if (error instanceof ProviderError && error.failure === "refused") return undefined;
    throw error;
  }
}

/** For an update, `shows` says whether the record now has the values that were sent. */
export async function settleWrite(
  context: ClientContext,
  attempt: OpenAttempt,
  shows?: () => Promise<boolean>,
): Promise<Settled> {
  const path = attempt.handle ?? (await findAnswer(context, attempt.id));
  const read = async (operation: string): Promise<unknown> => (await get(context, operation, `/${path}`)).body;
  if (path?.startsWith("requeststates/")) return fromRequestState(await read("Request state"));
  if (path?.startsWith("errors/")) {
    return { outcome: "refused", message: explain(validate(NAME, errorSchema, await read("Error"))) };
  }
  if (shows) return (await shows()) ? { outcome: "done" } : noTrace(NAME);
  return path ? fromTransaction(context, await read("Transaction")) : noTrace(NAME);
}

export function replacing(fields: Record<string, string | undefined>): object[] {
  return Object.entries(fields).flatMap(([name, value]) => (value ? { op: "replace", path: `/${name}`, value } : []));
}
