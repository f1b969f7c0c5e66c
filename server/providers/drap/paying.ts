import type { FailedPayment, Paying, PaymentType } from "../payment-contract";
import { parseJsonIfAny, wireText } from "../wire";
import type { Mode } from "./masters";
import { paymentForm } from "./payment-form";
import { confirmStep, createStep } from "./payment-steps";
import { quote } from "./quote";
import { readReceiver } from "./receiver";

/** The text at a dotted path, taking the first item of each list. Identity details were removed before storing. */
function textAt(message: unknown, path: string): string | undefined {
  const found = path.split(".").reduce((part, name) => Object([part].flat()[0])[name], message);
  const text = wireText.safeParse(found).data;
  return text === "[removed]" ? undefined : text;
}

function prefill(
  mode: Mode,
  { raw, amount, received, receiver }: FailedPayment,
): Record<string, string | undefined> | undefined {
  const enquiry = raw.map(parseJsonIfAny).find((message) => textAt(message, "transaction.receiving_mode"));
  const read = (path: string): string | undefined => textAt(enquiry, path);
  if (read("transaction.receiving_mode")?.toUpperCase() !== mode || amount?.sign !== -1) return undefined;
  const bank = (name: string): string | undefined => read(`receiver.bank_details.${name}`);
  const cash = (name: string): string | undefined => read(`receiver.cashpickup_details.${name}`);
  const findBy = ["routing_code", "iso_code"].find(bank);
  return {
    ...readReceiver(read),
    country: receiver?.country,
    currency: received?.currency,
    amount: amount.abs().toString(),
    service: read("receiver.name") && !read("receiver.first_name") ? "C2B" : "C2C",
    customerNumber: read("sender.customer_number"),
    purpose: read("purpose_of_txn"),
    income: read("source_of_income"),
    findBy,
    code: findBy && bank(findBy),
    accountNumber: bank("account_number") ?? bank("account_num"),
    iban: bank("iban"),
    accountType: bank("account_type_code") ?? bank("account_type"),
    correspondent: cash("correspondent"),
    bank: cash("correspondent_id"),
    branch: cash("correspondent_location_id"),
    walletId: mode === "MOBILEWALLET" ? receiver?.account : undefined,
  };
}

function remittance(id: string, name: string, mode: Mode, how: string): PaymentType {
  return {
    id,
    name,
    group: "Remittances",
    kind: "remittance",
    effect: `DRAP will take the amount and its fee from the prefund, and pay the receiver ${how}.`,
    form: paymentForm(mode),
    quote: (...given) => quote(mode, ...given),
    steps: [createStep(mode), confirmStep],
    prefill: (payment) => prefill(mode, payment),
  };
}

export const paying: Paying = {
  types: [
    remittance("bank_transfer", "Bank transfer", "BANK", "into a bank account"),
    remittance("cash_pickup", "Cash pickup", "CASHPICKUP", "in cash"),
    remittance("wallet_transfer", "Wallet transfer", "MOBILEWALLET", "into a mobile wallet"),
  ],
};
