import { DateTime } from "luxon";
import { papersOf } from "../kit/papers";
import { type PaymentView, type Person, type Stage, type Step, unsigned } from "../kit/payment";
import { bareNumber } from "./envelope";
import { CORRIDORS, RATE_DIGITS, RATE_UNIT } from "./network";

const USUAL_WORDS: Record<Stage, string> = {
  pending: "IN_PROGRESS/TXN_PREPARED",
  on_hold: "IN_PROGRESS/AML_PENDING",
  completed: "COMPLETED/CREDITED",
  failed: "REJECTED/ORDER_REJECTED",
  cancelling: "IN_PROGRESS/CANCELLATION_REQUEST_CREATED",
  cancelled: "COMPLETED/CANCELLATION_COMPLETED",
  reversed: "COMPLETED/CANCELLATION_COMPLETED",
};

const ELSEWHERE = { currency: "USD", rate: 27229408n };

export function stateOf(step: Step): { state?: string; sub_state?: string } {
  const [state, sub_state] = (step.words ?? USUAL_WORDS[step.stage]).split("/");
  return { state, sub_state };
}

function writePerson(person: Person): object {
  return {
    first_name: person.firstName,
    last_name: person.lastName,
    mobile_number: person.phone,
    nationality: person.country,
  };
}

function writeDocuments(person: Person, code: string): object[] {
  const id = `DOC${person.phone.slice(-9)}`;
  return [{ id_code: code, id, issued_country_code: person.country, valid_through: papersOf(person).expiresOn }];
}

/** What a quote and an enquiry both say about the money. */
export function writePrice(country: string, sent: bigint, fee: bigint, quotedRate?: bigint): object {
  const { currency, rate: usualRate } = CORRIDORS[country] ?? ELSEWHERE;
  const rate = quotedRate ?? usualRate;
  // The fee includes 5% of tax.
  const tax = fee / 21n;
  const sell = (value: bigint, base: string, counter: string): object => ({
    rate: bareNumber(value, RATE_DIGITS),
    base_currency_code: base,
    counter_currency_code: counter,
    type: "SELL",
  });
  return {
    sending_country_code: "AE",
    sending_currency_code: "AED",
    receiving_country_code: country,
    receiving_currency_code: currency,
    sending_amount: bareNumber(sent),
    receiving_amount: bareNumber((sent * rate) / RATE_UNIT),
    total_payin_amount: bareNumber(sent + fee),
    fx_rates: [sell((RATE_UNIT * RATE_UNIT) / rate, currency, "AED"), sell(rate, "AED", currency)],
    fee_details: [
      { type: "COMMISSION", model: "OUR", currency_code: "AED", amount: bareNumber(fee - tax) },
      { type: "TAX", model: "OUR", currency_code: "AED", amount: bareNumber(tax) },
    ],
    settlement_details: [{ charge_type: "COMMISSION", value: bareNumber(0n), currency_code: "AED" }],
  };
}

function writeTransaction({ facts, ...view }: PaymentView, mode: string): object {
  return {
    quote_id: view.providerReference,
    agent_transaction_ref_number: view.reference,
    bank_ref_number: facts?.brn,
    receiving_mode: facts?.mode ?? mode,
    payment_mode: "AP",
    ...writePrice(view.receiver.country, unsigned(view.amount), view.fee, facts?.rate ? BigInt(facts.rate) : undefined),
  };
}

/** A planned payment that is ever `AVAILABLE_PAID` is a cash pickup; the others go to a bank. */
export function writeEnquiry(view: PaymentView): object {
  const { sender, receiver, facts } = view;
  const inCash = view.steps.some((step) => stateOf(step).sub_state === "AVAILABLE_PAID");
  const account = `00${receiver.phone.slice(-10)}`;
  const delivery = inCash
    ? { cashpickup_details: { correspondent: "LR", correspondent_id: "20001", correspondent_location_id: "300001" } }
    : { bank_details: { account_type_code: "1", account_number: account, iso_code: `SMPL${receiver.country}00XXX` } };
  return {
    ...stateOf(view.step),
    transaction_date: DateTime.fromJSDate(view.createdAt, { zone: "UTC+4" }).toISO(),
    transaction_gmt_date: view.createdAt.toISOString(),
    type: "SD",
    instrument: "REMITTANCE",
    source_of_income: "SLRY",
    purpose_of_txn: "SUPP",
    sender: {
      customer_number: facts?.customer ?? sender.phone.slice(1).padStart(16, "7"),
      ...writePerson(sender),
      date_of_birth: papersOf(sender).birthDate,
      employer: papersOf(sender).employer,
      sender_address: [
        { address_type: "PRESENT", address_line: papersOf(sender).street, country_code: sender.country },
      ],
      senderid: writeDocuments(sender, "4"),
    },
    receiver: facts?.receiver
      ? JSON.parse(facts.receiver)
      : {
          ...writePerson(receiver),
          relation_code: "32",
          receiver_address: [
            {
              address_type: "PRESENT",
              address_line: papersOf(receiver).street,
              town_name: "Sampletown",
              country_code: receiver.country,
            },
          ],
          receiver_id: writeDocuments(receiver, "15"),
          ...delivery,
        },
    transaction: writeTransaction(view, inCash ? "CASHPICKUP" : "BANK"),
  };
}
