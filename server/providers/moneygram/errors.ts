import { redact } from "../http/redact";
import { type Failure, ProviderError } from "../provider-error";
import { NAME } from "./fields";
import type { Fault } from "./schemas";

/** MoneyGram has no transfer with the reference number. */
export class UnknownTransfer extends ProviderError {}

// MoneyGram's documents list no error codes, so a fault is told by the field that it blames and by its words.
// Anything that isn't recognised is a refusal that quotes them.
const CREDENTIAL_FIELD = /^(token|agentID|agentSequence)$/i;
const CREDENTIAL_WORDS = /token|password|authenticat|de-?authori[sz]ed|(invalid|unknown) (agent|POS)\b/i;
const TRANSFER = /transaction|transfer|reference/i;
const NOT_FOUND = /not (be )?found|not exist|no such|no (transaction|transfer)|invalid reference/i;

type Detail = NonNullable<Fault["detail"]>["error"][number];

const detailsOf = ({ detail }: Fault): Detail[] => [...(detail?.error ?? []), ...(detail?.errors?.error ?? [])];

export function isServerFault(fault: Fault): boolean {
  return /server/i.test(fault.faultcode ?? fault.faultCode ?? "");
}

/** Whether the fault answers the request. A bare server fault is an outage, which may pass. */
export function isAnswer(fault: Fault): boolean {
  return detailsOf(fault).length > 0 || !isServerFault(fault);
}

export function errorFor(fault: Fault, token: string): ProviderError {
  const details = detailsOf(fault);
  const { errorCode, subErrorCode, offendingField: field = "" } = details[0] ?? {};
  const texts = details.flatMap((detail) => [detail.errorString ?? [], detail.detailString ?? []].flat());
  const words = [...new Set(texts)].join("; ") || (fault.faultstring ?? fault.faultString ?? "");
  const code = [errorCode, subErrorCode].filter(Boolean).join("/");
  const said = words ? ` It said: "${redact(words, [], [token])}"` : "";
  const parts = (failure: Failure, sentence: string): ConstructorParameters<typeof ProviderError> => [
    failure,
    `${sentence}${said}${code && ` (code ${code})`}`,
    { providerCode: errorCode },
  ];

  if (CREDENTIAL_FIELD.test(field) || CREDENTIAL_WORDS.test(words)) {
    const advice = "Check the agent ID, POS number and token, or ask MoneyGram to authorise the POS number again.";
    return new ProviderError(...parts("unauthorized", `${NAME} doesn't accept our credentials. ${advice}`));
  }
  if (NOT_FOUND.test(words) && TRANSFER.test(`${field} ${words}`)) {
    return new UnknownTransfer(...parts("refused", `${NAME} has no such transfer. Check the reference number.`));
  }
  const sentence = field
    ? `${NAME} refused the value of "${field}". Correct it, or ask MoneyGram what it expects.`
    : `${NAME} refused the request. Ask MoneyGram's support if its reason isn't clear.`;
  return new ProviderError(...parts("refused", sentence));
}
