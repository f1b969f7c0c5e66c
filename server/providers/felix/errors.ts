import { ProviderError } from "../provider-error";

// Félix has no error codes of its own. Server errors are put into words by the HTTP layer.
const SENTENCE_BY_STATUS: Readonly<Record<number, string>> = {
  400: "Félix refused the request. Check the reference or the values entered.",
  401: "Félix doesn't accept our token. Check the connection's email and password.",
  403: "Félix doesn't let this account do that. Ask Félix whether the account is active.",
  404: "Félix has nothing at this address. Check the connection's address.",
  422: "Félix found a value missing or in the wrong form. Check the values entered.",
};

export interface Refusal {
  httpStatus: number;
  message?: string;
}

const quoted = (message: string | undefined): string => (message ? ` Félix says: "${message}"` : "");

/** The details call documents only a 400. Taking each one for "no such payment" would hide other trouble. */
export function isUnknownPayment({ httpStatus, message = "" }: Refusal): boolean {
  return httpStatus === 404 || (httpStatus === 400 && /not (be )?found|not exist/i.test(message));
}

export function refusalError({ httpStatus, message }: Refusal): ProviderError {
  const sentence = SENTENCE_BY_STATUS[httpStatus] ?? `Félix refused the request (HTTP ${httpStatus}). Ask Félix why.`;
  // Félix doesn't say which of the two an expired token gets.
  const failure = [401, 403].includes(httpStatus) ? "unauthorized" : "refused";
  return new ProviderError(failure, sentence + quoted(message), { providerCode: String(httpStatus) });
}

export function signInError(refusal: Refusal): ProviderError {
  if (![400, 401, 403, 422].includes(refusal.httpStatus)) return refusalError(refusal);
  const text = "Félix doesn't accept our sign-in. Check the connection's email and password.";
  return new ProviderError("unauthorized", text + quoted(refusal.message));
}
