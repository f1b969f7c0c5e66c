import { type Failure, ProviderError } from "../provider-error";

const PASSING_FAULT = "DRAP had a fault on its side. Try again later.";
const WRONG_ADDRESS = "Check the connection's address and transaction paths.";

const SENTENCE_BY_CODE = new Map(
  Object.entries({
    10000: "DRAP couldn't read the request. Check the values entered.",
    40000: "DRAP found a value missing or wrong. Check the values entered and the connection's settings.",
    40001: "DRAP denies us access. Check the connection's credentials, partner name, company and branch.",
    40004: "DRAP lacks a record that this needs. Check the details, or ask DRAP to complete your set-up.",
    40005: `DRAP doesn't take this kind of request there. ${WRONG_ADDRESS}`,
    50000: PASSING_FAULT,
    50004: PASSING_FAULT,
    8076000: "DRAP's processing was interrupted. Re-query the payment before trying again.",

    8076101: "DRAP declined the payment without a specific cause. Ask DRAP why.",
    8076201: "DRAP has already paid this amount to this receiver. Make sure that this isn't a duplicate.",
    8076202: "The sender has used up their limit at DRAP. Send less, or ask DRAP to raise it.",
    8076203: "DRAP allows no further payment to this receiver. Look at the earlier ones, or ask DRAP.",
    8076205: "The change to the fee is outside what DRAP allows. Use the quoted fee.",
    8076206: "The payout partner's rate has moved. Get a new quote.",
    8076207: "DRAP hasn't accepted the order yet. Re-query it, and try again once it is accepted.",
    8076208: "DRAP rejects the sender's details. Correct their customer record.",
    8076209: "DRAP doesn't allow this type of address. Choose one from its codes.",
    8076210: "The sender has no valid identity document at DRAP. Register a current one.",
    8076211: "The payment would go beyond your credit limit at DRAP. Top up the prefund.",
    8076212: "DRAP can't use this quote. Get a new one.",
    8076213: "The quote has run out. Get a new one.",
    8076214: "DRAP rejects the sender's identity document. Check its type, number and dates.",
    8076215: "DRAP already has a payment with this reference. Find that payment instead of sending it again.",
    8076218: "The receiver's bank doesn't fit DRAP's routing. Check the bank's codes, or ask DRAP.",

    8076301: "The prefund doesn't cover this payment. Top it up.",
    8076302: "The payment hasn't been cleared. Authorize its clearance first.",
    8076303: "The payment still waits for clearance. Re-query it later.",
    8076304: "DRAP hasn't enabled receipts for your company. Ask DRAP to enable them.",
    8076305: "The payment is confirmed already. Re-query it, and don't send it again.",
    8076306: "The order ran out before it was confirmed. Start again from a new quote.",

    // Cancellations are refused with either family of codes, and the first two have several meanings.
    40100: "DRAP can't cancel the payment as it stands, or for this reason. Re-query it and check the reason.",
    40110: "The payment is finished or is being cancelled already. Re-query it to see which.",
    8076401: "The payment has been processed, so it is too late to cancel. Ask DRAP about a recall.",
    8076402: "A cancellation is under way already. Wait for its outcome.",
    8076403: "The payment can be cancelled only once it is settled. Try again later.",
    8076404: "DRAP doesn't know this reason for cancelling. Refresh its codes and choose again.",
    8076405: "DRAP won't cancel this payment. Ask DRAP why.",
    8076406: "The payment is cancelled already. Re-query it to bring it up to date.",

    8076601: "The clearance is authorized already. Re-query the payment.",
    8076602: "Only DRAP may clear this payment. Ask DRAP to do so.",
    8076603: "DRAP rejects the details of the BRN update. Check each field.",
    8076604: "The payment has a BRN, which can be set only once. Ask DRAP to correct it.",
    8076605: "A cancelled payment takes no BRN. Check that this is the right payment.",
    8076606: "Another of your payments has this BRN. Check the number.",
  }),
);

const PASSING_CODES = ["50000", "50004", "8076000"];

export interface Refusal {
  httpStatus: number;
  code?: string;
  message?: string;
}

const quoted = (message: string | undefined): string => (message ? ` DRAP says: "${message}"` : "");

/** 40004 stands for any missing record, our own partner record included, so only the words tell them apart. */
export function isUnknownPayment({ code, message = "" }: Refusal): boolean {
  return code === "40004" && /\btransaction not found/i.test(message);
}

function failureOf({ httpStatus, code = "" }: Refusal): Failure {
  if (httpStatus === 401 || code === "40001") return "unauthorized";
  return PASSING_CODES.includes(code) ? "unreachable" : "refused";
}

function sentenceFor({ httpStatus, code, message = "" }: Refusal): string {
  if (/partner not found/i.test(message)) {
    return "DRAP doesn't recognise your company. Check the connection's partner name, company and branch.";
  }
  const known = SENTENCE_BY_CODE.get(code ?? (httpStatus === 401 ? "40001" : ""));
  if (known) return known;
  if (code) return `DRAP refused the request with code ${code}. Ask DRAP what it means.`;
  if (httpStatus === 403) return "DRAP blocks this server. Ask DRAP to allow its IP address.";
  return `DRAP refused the request (HTTP ${httpStatus}). ${WRONG_ADDRESS}`;
}

export function refusalError(refusal: Refusal): ProviderError {
  const text = sentenceFor(refusal) + quoted(refusal.message);
  return new ProviderError(failureOf(refusal), text, { providerCode: refusal.code });
}

export function signInError(refusal: Refusal): ProviderError {
  if (![400, 401].includes(refusal.httpStatus)) return refusalError(refusal);
  const text = "DRAP doesn't accept our sign-in. Check the client ID, client secret, user name, password and scope.";
  return new ProviderError("unauthorized", text + quoted(refusal.message));
}
