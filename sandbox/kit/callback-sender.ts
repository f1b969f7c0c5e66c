import { type Book, viewAt } from "./book";
import type { OutgoingCallback, Speaker } from "./dialect";
import type { Step } from "./payment";

export type CallbackFault = "lost" | "repeated" | "reordered";

export interface Delivery {
  callback: OutgoingCallback;
  /** Null when nothing answered. */
  status: number | null;
  body: string;
}

const TIMEOUT_MS = 10_000;

async function deliver(callback: OutgoingCallback): Promise<Delivery> {
  const { url, ...request } = callback;
  if (!["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname)) {
    return { callback, status: null, body: "The sandbox sends callbacks to loopback only." };
  }
  try {
    const reply = await fetch(url, { ...request, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
    return { callback, status: reply.status, body: await reply.text() };
  } catch {
    return { callback, status: null, body: "" };
  }
}

/** Returns a function that sends a callback for each step that has happened since it was last called. */
export function createCallbackSender(
  book: Book,
  speaker: Speaker,
  target: { url: string | null },
): (fault?: CallbackFault) => Promise<Delivery[]> {
  const announced = new WeakSet<Step>();

  return async (fault) => {
    const notices = (target.url && speaker.notices?.(target.url)) || [];
    const due = book
      .all()
      .flatMap((payment) => payment.history.map((step, index) => ({ payment, step, index })))
      .filter(({ step }) => !announced.has(step))
      .sort((a, b) => a.step.at.getTime() - b.step.at.getTime());
    for (const { step } of due) announced.add(step);

    const { url } = target;
    if (fault === "lost" || !url) return [];
    const callbacks = due.flatMap(({ payment, step, index }) => {
      const view = viewAt({ ...payment, steps: payment.steps.slice(0, index + 1) }, step.at);
      return (view && speaker.callback(view, url)) ?? [];
    });
    callbacks.unshift(...notices);
    if (fault === "reordered") callbacks.reverse();
    if (fault === "repeated") callbacks.push(...callbacks);

    const deliveries: Delivery[] = [];
    for (const callback of callbacks) deliveries.push(await deliver(callback));
    return deliveries;
  };
}
