import { LosslessNumber } from "lossless-json";
import type { Book } from "../kit/book";
import { json, type SimReply } from "../kit/dialect";
import { decimalText, minorUnits } from "../kit/payment";
import { failure } from "./authenticate";
import {
  AIRTIME_NETWORKS,
  BANKS,
  BILL_TYPES,
  type Bundle,
  bundlesOf,
  COLLECTION_NETWORKS,
  NETWORK_NAMES,
  nameOf,
  PAYOUT_NETWORKS,
} from "./catalogue";
import { type Endpoint, type Fields, isUsed, missing, usedIds } from "./endpoint";

const ok = (content: object): SimReply => json(200, { success: true, ...content });
const bare = (pesewas: bigint): LosslessNumber => new LosslessNumber(decimalText(pesewas));

const networks =
  (codes: string[]): Endpoint =>
  () =>
    json(
      200,
      codes.map((code, index) => ({ id: index + 1, name: NETWORK_NAMES[code], code })),
    );

function products(seller: string, codeField: string): Endpoint {
  const write = ({ code, size, days, price }: Bundle): object => ({
    name: `${size} bundle`,
    [codeField]: code,
    amount: decimalText(price),
    validity: `${days} days`,
  });
  return () => ok({ error_code: null, bundles: bundlesOf(seller).map(write) });
}

/** The look-up's own id and the account, by the id that Korba gave for paying the bill. */
export function waterBills(book: Book): Record<string, { askedAs: string; account: string }> {
  return book.section("waterBills", () => ({}));
}

function addedMeters(book: Book): Record<string, string[]> {
  return book.section("meters", () => ({}));
}

function meter(number: string, holder: string | undefined): object {
  return {
    id: `id-${number}`,
    customerName: `${holder}  `,
    meterNumber: number,
    accountNumber: `7${number.slice(-8)}`,
    meterCategory: "PREPAID",
    district: "Example District",
    balance: null,
  };
}

/** These look-ups use up a transaction id. */
function spend(book: Book, { transaction_id = "" }: Fields): SimReply | undefined {
  if (isUsed(book, transaction_id)) return failure(405, "Duplicate transaction id");
  usedIds(book).push(transaction_id);
  return undefined;
}

export const QUESTIONS: Record<string, Endpoint> = {
  collection_network_options: networks(COLLECTION_NETWORKS),
  disbursement_network_options: networks(PAYOUT_NETWORKS),
  topup_network_options: networks(AIRTIME_NETWORKS),
  authorized_bank_list: () => json(200, { response_code: "100", results: BANKS }),
  get_exchange_rate: () => ok({ results: { GHSUSD: "12.45", GHSGBP: "15.90", GHSEUR: "13.60" } }),
  authorized_customer_lookup(_book, { bank_code, customer_number = "" }) {
    const bank = BANKS.find((known) => known.bank_code === bank_code);
    const name = customer_number && nameOf(customer_number);
    if (!bank || !name) return failure(405, "Lookup Failed");
    return ok({ data: { StatusCode: "100", AccountName: name, BankCode: bank_code, BankName: bank.full_name } });
  },
  // One per cent of what lies above a hundred cedis.
  get_elevy_collections(_book, { network_code = "", amount }) {
    if (!COLLECTION_NETWORKS.includes(network_code)) return failure(405, "Invalid network code");
    const above = (minorUnits(amount) ?? 0n) - 10_000n;
    const taxable = above > 0n ? above : 0n;
    return ok({ taxable_amount: bare(taxable), elevy_charge: bare(taxable / 100n) });
  },
  get_mtndata_product_id: products("MTN", "product_id"),
  get_mtnfibre_product_id: products("FIB", "product_id"),
  get_airteltigodata_product_id: products("AIR", "product_id"),
  get_vodafonedata_product_id: products("VOD", "bundle_id"),
  new_glo_data_get_bundle_types: () =>
    ok({
      results: ["Weekly", "Monthly", "Nightly"].map((name, index) => ({ id: index + 1, name, enabled: index < 2 })),
    }),
  new_get_glodata_bundles: (_book, { bundle_type_id }) =>
    ok({
      results: bundlesOf("GLO")
        .filter((_, index) => String(index + 1) === bundle_type_id)
        .map(({ code, size, days, price }) => ({
          name: `${size} plan`,
          productId: code,
          price: `GHS ${decimalText(price)}`,
          volume: size,
          validity: `${days} days`,
          active: true,
        })),
    }),
  get_surfline_bundles: (_book, fields) =>
    missing(fields, { customer_number: 400 }) ??
    ok({
      bundles: bundlesOf("SRF").map(({ code, size, days, price }) => ({
        currency: "GHS",
        validity: `${days}days`,
        description: `${size} surf`,
        price: decimalText(price),
        bundle_id: code,
      })),
    }),
  get_busy_bundles: (_book, fields) =>
    missing(fields, { customer_number: 400 }) ??
    json(200, {
      resp_code: "01",
      list: bundlesOf("BSY").map(({ code, size, days, price }) => ({
        OfferGroupName: days > 7 ? "Monthly" : "Weekly",
        Bundle: {
          BundleList: [{ PricePlanCode: code, SalesPrice: decimalText(price), PricePlanName: `${size} pack` }],
        },
      })),
    }),
  ecg_meter_lookup(_book, { meter_code }) {
    if (!meter_code) return failure(400, "No meter code was given");
    if (!/^\d+$/.test(meter_code)) return failure(401, "A meter code has digits only");
    const name = nameOf(meter_code);
    return json(200, { success: Boolean(name), data: name ?? "This meter does not exist" });
  },
  ecg_prepaid_postpaid_account_inquiry(_book, { power_app_number: number }) {
    if (!number) return failure(101, "No Power App number was given");
    const [name, Value] = [nameOf(number), `7${number.slice(-8)}`];
    const message = name
      ? { ResponseCode: "0000", Data: [{ Display: `${name} (${Value})`, Value, Amount: bare(1_986n) }] }
      : { ResponseCode: "4000", Message: "Invalid destination value", Data: null };
    return json(200, { success: Boolean(name), message: { success: Boolean(name), ...message } });
  },
  ecg_direct_meter_detail(book, { phone_number, account_number }) {
    const owner = phone_number ?? account_number;
    if (!owner) return failure(101, "No phone number was given");
    const numbers = [...(nameOf(owner) ? [`G${owner.slice(-8)}`] : []), ...(addedMeters(book)[owner] ?? [])];
    return ok({ results: { success: true, data: numbers.map((number) => meter(number, nameOf(number))) } });
  },
  ecg_direct_service_status: (_book, fields) =>
    missing(fields, { meter_id: 101 }) ??
    ok({ results: { success: true, data: { isOnline: !fields.meter_id?.endsWith("9") } } }),
  ecg_direct_add_meter(book, fields) {
    const refusal = missing(fields, { phone_number: 101, alias: 102, meter_number: 103, meter_category: 104 });
    if (refusal) return refusal;
    const { phone_number = "", meter_number = "", alias } = fields;
    const meters = addedMeters(book);
    meters[phone_number] = [...new Set([...(meters[phone_number] ?? []), meter_number])];
    book.count("ecg_direct_add_meter", meter_number);
    return ok({ results: { code: "201", data: meter(meter_number, alias) } });
  },
  gwcl_customer_lookup(book, fields) {
    const { customer_number = "", account_number = "", transaction_id = "" } = fields;
    const refusal =
      missing(fields, { customer_number: 400, account_number: 400, transaction_id: 401 }) ?? spend(book, fields);
    if (refusal) return refusal;
    if (!/^233\d{9}$/.test(customer_number)) return failure(408, "The number is malformed");
    const name = nameOf(account_number);
    if (!name) return failure(400, "Account not found");
    const id = String(15_000_000_000_000 + usedIds(book).length);
    waterBills(book)[id] = { askedAs: transaction_id, account: account_number };
    return ok({
      error_code: null,
      transaction_id: id,
      results: { responseCode: "01", payload: { accountRef: account_number, name, charge: "61.40" } },
    });
  },
  utilities_validate_user(book, fields) {
    const refusal = missing(fields, { customer_number: 400, transaction_id: 401 }) ?? spend(book, fields);
    const name = BILL_TYPES.includes(fields.bill_type ?? "") && nameOf(fields.customer_number ?? "");
    return (
      refusal ??
      json(200, {
        error_code: null,
        results: name ? { error: "0", message: `${name}-75.00` } : { error: "1", message: "No such customer" },
      })
    );
  },
};
