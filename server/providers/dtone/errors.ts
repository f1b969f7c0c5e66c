import { type Failure, ProviderError } from "../provider-error";

export const NO_SUCH_RESOURCE = "1000404";
export const NO_BALANCE = "1006009";
export const NO_SUCH_TRANSACTION = "1008004";

const NOT_ACCEPTED =
  "DT One doesn't accept the API key and secret. Check both, and that they are for the environment in the API address.";
const WRONG_ADDRESS = "DT One has nothing at this address. Check that the API address ends in /v1.";
const PHONE_FORM = "Write it with a plus and the country code.";

const SENTENCES = new Map([
  ["1000400", "DT One can't make sense of the request. Check the values given."],
  ["1000401", NOT_ACCEPTED],
  [NO_SUCH_RESOURCE, WRONG_ADDRESS],
  ["1000429", "DT One has asked us to slow down. Try again shortly."],
  ["1003001", "This product isn't on our DT One price list. Choose another, or ask DT One to add it."],
  ["1003002", "The amount is outside what this product allows. Choose one between its least and its most."],
  ["1003003", "This product isn't sold in that currency. Use the product's own."],
  ["1003101", "None of our DT One products gives this kind of benefit. Choose another kind."],
  ["1003201", "DT One doesn't know this promotion. Choose one from its current list."],
  ["1003301", "DT One doesn't know this campaign. Choose one from its current list."],
  ["1005003", `DT One doesn't accept the mobile number to be credited. ${PHONE_FORM}`],
  ["1005004", "DT One doesn't offer us this service. Choose one from its list."],
  ["1005005", "DT One doesn't offer us this country. Choose one from its list."],
  ["1005006", "DT One doesn't know this operator. Choose one from its list."],
  ["1005503", `DT One doesn't accept the sender's mobile number. ${PHONE_FORM}`],
  ["1006001", "Our balance at DT One is too low for this. Add funds and try again."],
  ["1006003", `DT One doesn't accept the mobile number to be debited. ${PHONE_FORM}`],
  [NO_BALANCE, "DT One holds no balance for this account. Ask DT One to open one."],
  ["1006503", `DT One doesn't accept the beneficiary's mobile number. ${PHONE_FORM}`],
  ["1007001", "DT One already has a payment with this reference. Look it up before sending anything again."],
  ["1007002", "This payment was confirmed before. Re-query it for its outcome."],
  ["1007004", "It is too late to confirm this payment. Cancel it to free the money held for it."],
  ["1007005", "This payment was cancelled before. Re-query it to bring it up to date."],
  ["1007007", "This payment has gone too far to be cancelled. Re-query it for its outcome."],
  ["1007500", "The operator doesn't support this request. Ask DT One what it offers instead."],
  [NO_SUCH_TRANSACTION, "DT One has no such payment. Check the reference."],
  ["1009001", "DT One ran into a fault of its own. If it goes on, tell DT One's support."],
  ["1009503", "DT One is out of service for now. Try again later."],
]);

const FAILURES = new Map<string | undefined, Failure>([
  ["1000401", "unauthorized"],
  ["1000429", "rate_limited"],
  ["1009001", "unreachable"],
  ["1009503", "unreachable"],
]);

export function errorFor(httpStatus: number, errors: { code?: string; message?: string }[]): ProviderError {
  const code = errors[0]?.code;
  const messages = errors.flatMap(({ message }) => message ?? []).join("; ");
  const said = messages ? ` It says: "${messages}"` : "";
  const details = { providerCode: code };

  const sentence = code && SENTENCES.get(code);
  if (sentence) return new ProviderError(FAILURES.get(code) ?? "refused", `${sentence}${said}`, details);
  if (httpStatus === 401) return new ProviderError("unauthorized", `${NOT_ACCEPTED}${said}`, details);
  if (httpStatus === 404 && !code) return new ProviderError("refused", WRONG_ADDRESS);
  const label = code ? `error ${code}` : `HTTP ${httpStatus}`;
  const text = `DT One refused the request (${label}). If it goes on, ask DT One's support.${said}`;
  return new ProviderError("refused", text, details);
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof ProviderError && error.details.providerCode === code;
}
