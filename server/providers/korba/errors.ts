import { ProviderError } from "../provider-error";
import { type Cause, causeOf } from "./error-codes";

export const NO_SUCH_TRANSACTION = "421";

const NO_SUCH_PAYMENT = "Korba has no payment with this reference. Ask by our own reference, not by Korba's.";

const SENTENCES: Record<Cause, string> = {
  value: "Korba finds a value missing or wrong. Check the details.",
  network: "Korba doesn't offer this network. Choose another.",
  duplicate: "Korba has had this reference before. Look the payment up before sending anything again.",
  callback: "Korba doesn't accept our callback address. Check Settledesk's public address.",
  amount: "Korba doesn't accept the amount. Choose another.",
  number: "Korba doesn't accept the customer's number. Check it.",
  funds: "The OVA holds too little for this. Fund it and try again.",
  mandate: "Korba turned the mandate request down. Check the number and the mandate's ID.",
};

/** A refusal whose code Korba documents for the endpoint, so that its meaning is known. */
export class KnownRefusal extends ProviderError {
  constructor(
    readonly reason: Cause,
    said: string,
    providerCode?: string,
  ) {
    super("refused", `${SENTENCES[reason]}${said}`, { providerCode });
  }
}

const NOT_ACCEPTED =
  "Korba doesn't accept our credentials. Check the client ID and both keys, and that this server's IP address is on the whitelist in Korba's dashboard.";

export interface Refusal {
  path: string;
  httpStatus: number;
  code?: string;
  message?: string;
}

export function errorFor({ path, httpStatus, code, message }: Refusal): ProviderError {
  const details = { providerCode: code };
  if (path === "transaction_status" && code === NO_SUCH_TRANSACTION) {
    return new ProviderError("refused", NO_SUCH_PAYMENT, details);
  }

  const said = message ? ` It says: "${message}"` : "";
  // A wrong client ID has no number of its own.
  if ([401, 403].includes(httpStatus) || /invalid client/i.test(message ?? "")) {
    return new ProviderError("unauthorized", `${NOT_ACCEPTED}${said}`, details);
  }
  const cause = causeOf(path, code, message);
  if (cause) return new KnownRefusal(cause, said, code);
  const label = code === undefined ? `HTTP ${httpStatus}` : `error ${code}`;
  const wayOut =
    code === undefined && httpStatus === 404
      ? "Check that the API address ends in /api/v1.0."
      : "If it goes on, ask Korba's support.";
  return new ProviderError("refused", `Korba refused the request (${label}). ${wayOut}${said}`, details);
}
