import { LosslessNumber, stringify } from "lossless-json";
import { decimalText, type PaymentView, type Stage, type Step, unsigned } from "../kit/payment";

export const PROVIDER_ID = "5a3f1c20-7be4-4d19-9c02-6e8d41b7f350";
export const REFERENCE_METAFIELD = "reference";

const USUAL_WORDS: Record<Stage, string> = {
  pending: "IN_PROGRESS",
  on_hold: "IN_PROGRESS",
  cancelling: "IN_PROGRESS",
  completed: "COMPLETED",
  failed: "FAILED",
  cancelled: "CANCELLED",
  reversed: "REFUNDED",
};

const wordFor = (step: Step): string => step.words ?? USUAL_WORDS[step.stage];

const CLABE_WEIGHTS = "371";

/** A made-up account at bank 999, with a right check digit. */
function clabeFor(phone: string): string {
  return withCheckDigit(`999180${phone.slice(1).padStart(11, "0").slice(-11)}`);
}

export function withCheckDigit(digits: string): string {
  const sum = [...digits].reduce((total, digit, at) => total + Number(digit) * Number(CLABE_WEIGHTS[at % 3]), 0);
  return `${digits}${(10 - (sum % 10)) % 10}`;
}

export function writeTransaction(view: PaymentView): Record<string, unknown> & { amount: string } {
  return {
    id: view.providerReference,
    provider_id: PROVIDER_ID,
    sender_id: wordFor(view.step) === "CREATED" ? null : `sender-${view.sender.phone.slice(-6)}`,
    name: view.receiver.firstName,
    middle_name: null,
    lastname: view.receiver.lastName,
    second_lastname: null,
    city: null,
    state: null,
    clabe: clabeFor(view.receiver.phone),
    amount: decimalText(unsigned(view.amount)),
    currency: "USD",
    status: wordFor(view.step),
    created_at: view.createdAt.toISOString(),
    updated_at: view.step.at.toISOString(),
    metafields: view.reference ? { [REFERENCE_METAFIELD]: view.reference } : {},
    ...view.facts,
  };
}

/** Nothing for a step that changes no status, such as the creation. */
export function writeCallback(view: PaymentView, url: string): string | undefined {
  const before = view.history.at(-2);
  const delta = {
    old_status: before ? wordFor(before) : "CREATED",
    new_status: wordFor(view.step),
    // Unlike a reply, a delta has its time without a zone, and a callback has its amount as a bare number.
    updated_at: view.step.at.toISOString().replace("Z", ""),
  };
  if (delta.old_status === delta.new_status) return undefined;
  const written = writeTransaction(view);
  const transaction = { ...written, amount: new LosslessNumber(written.amount) };
  return stringify({ provider_id: PROVIDER_ID, callback_url: url, notifications: [{ transaction, deltas: [delta] }] });
}
