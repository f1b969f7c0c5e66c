import type { Book } from "../kit/book";
import { json, type SimReply } from "../kit/dialect";
import { minorUnits, type Person, type Step } from "../kit/payment";
import { failure } from "./authenticate";
import {
  AIRTIME_NETWORKS,
  BANKS,
  BILL_TYPES,
  bundlesOf,
  COLLECTION_NETWORKS,
  holderOf,
  PAYOUT_NETWORKS,
} from "./catalogue";
import { type Endpoint, type Fields, isUrl, isUsed, missing } from "./endpoint";
import { waterBills } from "./questions";

const OUTCOME_MS = 3_000;
const STARTED = { success: true, results: "The transaction has begun." };

export const COMPANY: Person = { firstName: "Example", lastName: "Transfers", phone: "+233200000000", country: "GH" };

/** One endpoint's rules, with the error code for breaking each. */
interface Rules {
  /** How Korba's id begins. */
  prefix: string;
  required: Record<string, number>;
  duplicate: number;
  callback: number;
  amount: number;
  /** Where this is set, the customer's number is a mobile number. */
  phone?: number;
  funds?: number;
  networks?: string[];
  /** The field that names the customer, if it isn't `customer_number`. */
  customer?: string;
  check?: (fields: Fields, amount: bigint) => SimReply | undefined;
  reply?: object;
}

const USUAL = { customer_number: 400, transaction_id: 401, amount: 402, callback_url: 404 };
const PURCHASE = { prefix: "BIL", required: USUAL, duplicate: 405, callback: 406, amount: 407, funds: 409 };
const METER = { prefix: "BIL", duplicate: 102, amount: 107, funds: 409 };

function checkPayee(fields: Fields): SimReply | undefined {
  if (fields.network_code !== "ISP") return missing(fields, { customer_number: 400 });
  const codes = {
    bank_account_number: 406,
    bank_account_name: 407,
    recipient_bank_name: 408,
    payer_mobile: 410,
    payer_name: 411,
  };
  return (
    missing(fields, codes) ??
    (BANKS.some(({ bank_code }) => bank_code === fields.bank_code) ? undefined : failure(409, "Unknown bank"))
  );
}

const PAYOUT: Rules = {
  prefix: "DIS",
  required: { transaction_id: 401, amount: 402, network_code: 403, callback_url: 404 },
  networks: PAYOUT_NETWORKS,
  duplicate: 412,
  callback: 413,
  amount: 414,
  phone: 415,
  funds: 416,
  check: checkPayee,
};

const AIRTIME: Rules = {
  prefix: "TOP",
  required: { ...USUAL, network_code: 403 },
  networks: AIRTIME_NETWORKS,
  duplicate: 406,
  callback: 407,
  amount: 408,
  phone: 409,
  funds: 410,
};

function bundle(seller: string, field: string, reply?: object): Rules {
  const check = (fields: Fields, amount: bigint): SimReply | undefined => {
    const sold = bundlesOf(seller).filter(({ code }) => code === fields[field]);
    if (sold.length === 0) return failure(402, `No bundle has this ${field}`);
    return sold.some(({ price }) => price === amount) ? undefined : failure(407, "That is not the bundle's price");
  };
  return { ...PURCHASE, prefix: "TOP", required: { ...USUAL, [field]: 403 }, phone: 408, check, reply };
}

const FROM_OPERATOR = {
  success: true,
  error_code: null,
  results: { responseCode: "000", responseDescription: "Done" },
};

const RULES: Record<string, Rules> = {
  collect: {
    prefix: "COL",
    required: { ...USUAL, network_code: 403 },
    networks: COLLECTION_NETWORKS,
    duplicate: 407,
    callback: 408,
    amount: 409,
    phone: 410,
  },
  disburse: PAYOUT,
  remittance: PAYOUT,
  topup: AIRTIME,
  mtn_data_topup: bundle("MTN", "product_id", FROM_OPERATOR),
  mtn_fibre_topup: bundle("FIB", "product_id"),
  airteltigo_data_topup: bundle("AIR", "product_id"),
  vodafone_data_topup: bundle("VOD", "bundle_id"),
  new_glo_data_purchase: bundle("GLO", "bundle_id", FROM_OPERATOR),
  purchase_surfline_bundle: bundle("SRF", "bundle_id"),
  purchase_busy_bundle: bundle("BSY", "bundle_id"),
  ecg_pay_bill: { ...PURCHASE, reply: { responseCode: "01", data: { OK: true, ErrorCode: 0 } } },
  ecg_prepaid_initiate_request: {
    prefix: "BIL",
    customer: "meter_code",
    required: { meter_code: 400, transaction_id: 401, amount: 402, callback_url: 403, meter_owner: 407 },
    callback: 405,
    duplicate: 406,
    amount: 402,
    funds: 408,
  },
  ecg_prepaid_postpaid_topup_account: {
    ...METER,
    customer: "bundle",
    required: { transaction_id: 101, destination: 103, amount: 104, bundle: 105, callback_url: 106 },
    callback: 408,
  },
  ecg_direct_pay_bill: {
    ...METER,
    customer: "meter_number",
    required: { transaction_id: 101, meter_id: 103, amount: 104, callback_url: 105, meter_number: 106 },
    callback: 108,
    reply: { success: true, results: { success: true } },
  },
  utilities_pay_bill: {
    ...PURCHASE,
    required: { ...USUAL, sender_name: 400, address: 400 },
    check: ({ bill_type = "" }) => (BILL_TYPES.includes(bill_type) ? undefined : failure(400, "Unknown bill type")),
  },
};

export function customerWith(number: string): Person {
  const phone = number.replace(/^0(?=\d{9}$)|^233(?=\d{9}$)/, "+233");
  return { firstName: "Unknown", lastName: "Example", ...holderOf(number), phone, country: "GH" };
}

function refusalOf(
  book: Book,
  rules: Rules,
  fields: Fields,
  used = isUsed(book, fields.transaction_id),
): SimReply | undefined {
  const absent = missing(fields, rules.required);
  if (absent) return absent;
  const { network_code = "", customer_number } = fields;
  const amount = minorUnits(fields.amount);
  if (rules.networks && !rules.networks.includes(network_code)) return failure(405, "Invalid Network Code");
  if (used) return failure(rules.duplicate, "Duplicate Transaction ID");
  if (!isUrl(fields.callback_url)) return failure(rules.callback, "The callback URL is malformed");
  if (!amount) return failure(rules.amount, "The amount is malformed");
  if (rules.phone && customer_number && !/^0\d{9}$/.test(customer_number))
    return failure(rules.phone, "The number is malformed");
  const tooMuch = rules.funds && amount > book.balance() - book.reserved();
  return (
    rules.check?.(fields, amount) ??
    (rules.funds && tooMuch ? failure(rules.funds, "Too little in the wallet") : undefined)
  );
}

/** The outcome follows in a few seconds. It is a failure for a number that nobody holds. */
function carryOut(book: Book, path: string, rules: Rules, fields: Fields): SimReply {
  const number = fields.bank_account_number ?? fields[rules.customer ?? "customer_number"] ?? "";
  const [customer, amount, incoming] = [customerWith(number), minorUnits(fields.amount) ?? 0n, rules.prefix === "COL"];
  const at = new Date(book.now().getTime() + OUTCOME_MS);
  const outcome: Step = holderOf(number)
    ? { at, stage: "completed" }
    : { at, stage: "failed", reason: "The number is not registered" };
  const reference = fields.transaction_id ?? "";
  book.add({
    reference,
    amount: incoming ? amount : -amount,
    fee: 0n,
    sender: incoming ? customer : COMPANY,
    receiver: incoming ? COMPANY : customer,
    steps: [{ at: book.now(), stage: "pending" }, outcome],
    facts: { ...Object(fields), prefix: rules.prefix, path },
  });
  book.count(path, reference);
  return json(200, rules.reply ?? STARTED);
}

/** All the rows or none. */
export function bulkTopUp(book: Book, rows: Fields[]): SimReply {
  const refusal = rows.map((row) => refusalOf(book, AIRTIME, row)).find(Boolean);
  if (refusal) return refusal;
  if (new Set(rows.map((row) => row.transaction_id)).size < rows.length)
    return failure(406, "Duplicate Transaction ID");
  const total = rows.reduce((sum, row) => sum + (minorUnits(row.amount) ?? 0n), 0n);
  if (total > book.balance() - book.reserved()) return failure(410, "Too little in the wallet");
  for (const row of rows) carryOut(book, "bulk_topup", AIRTIME, row);
  return json(200, STARTED);
}

/** It takes the id that the look-up returned, and is kept under the id that the look-up was given. */
function payWaterBill(book: Book, given: Fields): SimReply {
  const bill = waterBills(book)[given.transaction_id ?? ""];
  if (!bill) return failure(401, "No look-up returned this id");
  const fields = {
    ...given,
    transaction_id: bill.askedAs,
    bill_id: given.transaction_id,
    customer_number: bill.account,
  };
  const rules = { ...PURCHASE, reply: { success: true, error_code: null, results: { responseCode: "01" } } };
  const paid = book.payments.some(({ reference }) => reference === bill.askedAs);
  return refusalOf(book, rules, fields, paid) ?? carryOut(book, "gwcl_pay_bill", rules, fields);
}

export const ORDERS: Record<string, Endpoint> = {
  ...Object.fromEntries(
    Object.entries(RULES).map(([path, rules]): [string, Endpoint] => [
      path,
      (book, fields) => refusalOf(book, rules, fields) ?? carryOut(book, path, rules, fields),
    ]),
  ),
  gwcl_pay_bill: payWaterBill,
};
