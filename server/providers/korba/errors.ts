import { ProviderError } from "../provider-error";

export const NO_SUCH_TRANSACTION = "421";

// One number means different things on different endpoints. The balance and the list document no codes.
const SENTENCES = new Map([
  [
    `transaction_status ${NO_SUCH_TRANSACTION}`,
    "Korba has no payment with this reference. Ask by our own reference, not by Korba's.",
  ],
]);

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
  const sentence = SENTENCES.get(`${path} ${code}`);
  if (sentence) return new ProviderError("refused", sentence, details);

  const said = message ? ` It says: "${message}"` : "";
  // A wrong client ID has no number of its own.
  if ([401, 403].includes(httpStatus) || /invalid client/i.test(message ?? "")) {
    return new ProviderError("unauthorized", `${NOT_ACCEPTED}${said}`, details);
  }
  const label = code === undefined ? `HTTP ${httpStatus}` : `error ${code}`;
  const wayOut =
    code === undefined && httpStatus === 404
      ? "Check that the API address ends in /api/v1.0."
      : "If it goes on, ask Korba's support.";
  return new ProviderError("refused", `Korba refused the request (${label}). ${wayOut}${said}`, details);
}
