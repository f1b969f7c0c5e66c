import type { WireError } from "./schemas";

const limit = (period: string, measure: string): string =>
  `The account has reached its ${period} limit on the ${measure} of payments. Wait, or ask the operator to raise it.`;

const SENTENCES = {
  genericError: "The operator refused without naming a cause. Try again, and ask the operator if it goes on.",
  dailyVolumeLimitExceeded: limit("daily", "number"),
  dailyValueLimitExceeded: limit("daily", "value"),
  weeklyVolumeLimitExceeded: limit("weekly", "number"),
  weeklyValueLimitExceeded: limit("weekly", "value"),
  monthlyVolumeLimitExceeded: limit("monthly", "number"),
  monthlyValueLimitExceeded: limit("monthly", "value"),
  accountMaxTotalVolumeExceeded: "The account may make no more payments. Ask the operator to raise its limit.",
  accountMaxTotalValueExceeded: "The account has moved all that it may. Ask the operator to raise its limit.",
  lessThanTransactionMinValue: "The amount is below the operator's minimum. Send a larger one.",
  greaterThanTransactionMaxValue: "The amount is above the operator's maximum. Send a smaller one.",
  maxBalanceExceeded: "The receiving wallet would hold more than it may. Send less, or have its holder make room.",
  samePartiesError: "The paying and the receiving account are the same. Correct one of them.",
  duplicateRequest: "The operator has already had this request. Check its outcome before sending another.",
  insufficientFunds: "The paying account holds too little. Fund it and try again.",
  incorrectState: "The account or payment is in a state that doesn't allow this. Check where it stands now.",
  underPaymentNotAllowed: "The amount is less than what is due. Pay the full amount.",
  overPaymentNotAllowed: "The amount is more than what is due. Lower it.",
  rateLimitError: "The operator has asked us to slow down. Try again shortly.",
  transactionTypeError: "This type of transaction isn't open to the account. Ask the operator to enable it.",
  noMandateAuthority: "No mandate covers this debit. Have the payer grant one.",
  linkViolation: "The link between the accounts doesn't allow this. Check its direction and status.",
  countryofOriginNotPermitted: "The operator takes no money from the sending country. Use another route.",
  nationalityNotPermitted: "The operator doesn't serve this nationality. Refer the payment to compliance.",
  idDocumentNotSupported: "The operator doesn't accept this kind of identity document. Ask for another.",
  issuingCountryNotSupported: "The operator accepts no documents from that country. Ask for another document.",
  quoteHasExpired: "The quote has run out. Get a new one.",
  identifierError: "The operator doesn't know that account or reference. Check it and the connection's account.",
  lengthError: "A value is too long or too short for the operator. Correct it.",
  formatError: "A value isn't in the form that the operator expects. Correct it.",
  negativeValue: "An amount is negative. Give it without a sign.",
  currencyNotSupported: "The operator doesn't deal in this currency. Use the account's currency.",
  mandatoryValueNotSupplied: "The operator needs a value that was left out. Supply it.",
  invalidOffset: "The operator's list has no such page. Start the sync again.",
  clientAuthorisationError: "The operator doesn't accept our credentials. Check the client ID, secret and API key.",
  requestDeclined: "The paying party declined. Ask them before trying again.",
  servicingPartyAuthorisationError: "The agent or till isn't allowed to do this. Ask the operator for the right.",
  requestingPartyAuthorisationError: "Our organisation isn't allowed to do this. Ask the operator for the right.",
};

const SENTENCE_BY_CODE = new Map(Object.entries(SENTENCES).map(([code, text]) => [code.toLowerCase(), text]));

/** Operators write the codes in either case. */
export function hasCode(code: string | undefined, ...codes: (keyof typeof SENTENCES)[]): boolean {
  return codes.some((known) => known.toLowerCase() === code?.toLowerCase());
}

export function explain(error: Partial<WireError> & { errorCode: string }): string {
  const sentence =
    SENTENCE_BY_CODE.get(error.errorCode.toLowerCase()) ??
    `The operator refused with the code ${error.errorCode}. Ask the operator what it means.`;
  const description = error.errorDescription ?? error.errordescription;
  return description ? `${sentence} It said: "${description}"` : sentence;
}
