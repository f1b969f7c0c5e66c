import type { ClientContext, Observation, PaymentKey, ProviderCalls, ReferenceTable } from "../contract";
import { callbackAuthorization } from "./callbacks";
import { isUnknownPayment } from "./errors";
import { toObservation, toProfileTable } from "./mapping";
import { request } from "./request";
import { searchPage } from "./search-page";

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

async function profile(context: ClientContext): Promise<ReferenceTable> {
  return toProfileTable(
    await request(context, { operation: "Provider profile", effect: "read", method: "GET", path: "/providers/me" }),
  );
}

async function lookUp(context: ClientContext, key: PaymentKey): Promise<Observation[]> {
  // Félix answers only to its own id, which a company may also book as its reference.
  const id = (key.providerReference || key.reference || "").trim().toLowerCase();
  if (!UUID.test(id)) return [];
  const details = await request(context, {
    operation: "Transaction details",
    effect: "read",
    method: "GET",
    path: `/transactions/${id}`,
    isAbsence: isUnknownPayment,
  });
  return details === undefined ? [] : [toObservation(details, context.settings)];
}

export const calls: ProviderCalls = {
  async test(context) {
    await profile(context);
  },
  lookUp,
  list: searchPage,
  referenceData: async (context) => [await profile(context)],
  async registerCallback(context, url) {
    await request(context, {
      operation: "Register callback",
      effect: "write",
      method: "POST",
      path: "/providers/callback",
      body: { url, headers: { Authorization: callbackAuthorization(context.settings) } },
    });
  },
};
