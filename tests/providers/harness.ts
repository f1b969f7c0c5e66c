import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { startSimulator } from "@/sandbox/kit/start-simulator";
import { createHttp, memoryPause } from "@/server/providers/http/create-http";
import { memoryTokenStore } from "@/server/providers/http/with-token";
import { checkSettings } from "@/server/providers/settings";

/** Starts a simulator for this test and aims the real client at it. `settings` overrides what an operator typed. */
export async function connect(provider, dialect, { settings: overrides = {}, timeoutMs } = {}) {
  const simulator = await startSimulator(dialect);
  onTestFinished(() => simulator.stop());
  const settings = checkSettings(provider, { ...simulator.settings, ...overrides });
  const exchanges = [];
  const signals = { referenceDataChanged: 0 };
  const context = {
    settings,
    tokens: memoryTokenStore(),
    referenceDataChanged: async () => {
      signals.referenceDataChanged++;
    },
    http: createHttp({
      providerName: provider.name,
      secretKeys: provider.secretKeys,
      secretValues: provider.fields.flatMap((field) => (field.type === "secret" && settings[field.key]) || []),
      record: async (exchange) => {
        exchanges.push(exchange);
      },
      pause: memoryPause(),
      timeoutMs,
    }),
  };
  return { simulator, context, exchanges, signals };
}

/** The dialect with its replies passed through `change`, for what a provider may send but the simulator doesn't. */
export function withReplies(dialect, change) {
  return {
    ...dialect,
    start(hands) {
      const speaker = dialect.start(hands);
      return { ...speaker, handle: (request) => change(speaker.handle(request), request) };
    },
  };
}

/** A loopback server that collects callbacks in the form that a provider's `verify` and `read` take. */
export async function receiveCallbacks() {
  const received = [];
  const server = createServer(async (request, response) => {
    const query = new URL(request.url, "http://127.0.0.1").search.slice(1);
    received.push({ method: request.method, headers: request.headers, query, body: await buffer(request) });
    response.end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/api/callbacks/test`, host: "127.0.0.1", received };
}

export const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000);

let planned = 0;

/** A payout of 200.00 with a fee of 2.00 that completed a few minutes ago. */
export function plan(overrides = {}) {
  return {
    reference: `TEST${String(++planned).padStart(6, "0")}`,
    amount: -20_000n,
    fee: 200n,
    sender: { firstName: "Zoë", lastName: "Sample", phone: "+971500000001", country: "AE" },
    receiver: { firstName: "José", lastName: "Example", phone: "+233240000002", country: "GH" },
    steps: [
      { at: minutesAgo(10), stage: "pending" },
      { at: minutesAgo(5), stage: "completed" },
    ],
    ...overrides,
  };
}

/** Every observation of a list, page after page. */
export async function listAll(provider, context, range) {
  const observations = [];
  let cursor = null;
  do {
    const page = await provider.calls.list(context, range, cursor);
    observations.push(...page.observations);
    cursor = page.nextCursor;
  } while (cursor !== null);
  return observations;
}
