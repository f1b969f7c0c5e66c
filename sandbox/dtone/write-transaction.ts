import { LosslessNumber } from "lossless-json";
import { decimalText, type PaymentView, type Person, type Stage, type Step, unsigned } from "../kit/payment";

const USUAL_STATUS: Partial<Record<Stage, string>> = {
  completed: "COMPLETED",
  failed: "DECLINED",
  cancelled: "CANCELLED",
  reversed: "REVERSED",
};

/** The numeric ids are undocumented. These are made up from a class's place here. */
const CLASSES = ["CREATED", "CONFIRMED", "REJECTED", "CANCELLED", "SUBMITTED", "COMPLETED", "REVERSED", "DECLINED"];

interface Market {
  name: string;
  code: string;
  currency: string;
  /** Local hundredths for one dollar. */
  rate: bigint;
}

const MARKETS: Record<string, Market> = {
  AE: { name: "United Arab Emirates", code: "ARE", currency: "AED", rate: 360n },
  GH: { name: "Ghana", code: "GHA", currency: "GHS", rate: 1_250n },
  IN: { name: "India", code: "IND", currency: "INR", rate: 8_200n },
  KE: { name: "Kenya", code: "KEN", currency: "KES", rate: 12_500n },
  MX: { name: "Mexico", code: "MEX", currency: "MXN", rate: 1_800n },
  NG: { name: "Nigeria", code: "NGA", currency: "NGN", rate: 145_000n },
  PH: { name: "Philippines", code: "PHL", currency: "PHP", rate: 5_500n },
  PK: { name: "Pakistan", code: "PAK", currency: "PKR", rate: 27_500n },
  US: { name: "United States", code: "USA", currency: "USD", rate: 100n },
};
const ELSEWHERE: Market = { name: "Global", code: "GXX", currency: "USD", rate: 100n };

export const CONFIRM_WITHIN_MS = 3_600_000;

/** Hundredths as a bare number, without the zeros that say nothing. */
export function bare(hundredths: bigint): LosslessNumber {
  return new LosslessNumber(decimalText(hundredths).replace(/\.?0{1,2}$/, ""));
}

/** `Step.words` is a full status, such as `CREATED` or `DECLINED-BARRED-CREDIT-PARTY`. Its first word is its class. */
function statusName(step: Step): string {
  return step.words ?? USUAL_STATUS[step.stage] ?? "SUBMITTED";
}

const timeText = (time: Date): string => time.toISOString().replace("Z", "000Z");

function writePerson(person: Person): Record<string, string | undefined> {
  return {
    first_name: person.firstName,
    last_name: person.lastName,
    mobile_number: person.phone,
    address_country_iso_code: MARKETS[person.country]?.code,
  };
}

function writeProduct(market: Market, isVoucher: boolean): Record<string, unknown> {
  const operatorId = 1001 + Object.values(MARKETS).indexOf(market);
  return {
    id: operatorId * 10 + (isVoucher ? 1 : 0),
    name: isVoucher ? "Airtime voucher" : "Airtime",
    description: "",
    tags: ["AIRTIME"],
    type: isVoucher ? "RANGED_VALUE_PIN_PURCHASE" : "RANGED_VALUE_RECHARGE",
    service: { id: 1, name: "Mobile", subservice: { id: 11, name: "Airtime" } },
    operator: {
      id: operatorId,
      name: `Example Mobile ${market.name}`,
      country: { name: market.name, iso_code: market.code, regions: null },
      regions: null,
    },
    regions: null,
  };
}

/** As in DT One's own test environment, a receiver's number that ends in 101, 201 or 301 buys a voucher with a PIN. */
export function writeTransaction(view: PaymentView): Record<string, unknown> {
  const status = statusName(view.step);
  const [statusClass = status] = status.split("-");
  const classId = CLASSES.indexOf(statusClass) + 1;
  const market = MARKETS[view.receiver.country] ?? ELSEWHERE;
  const cost = unsigned(view.amount);
  const credit = bare((cost * market.rate) / 100n);
  const dollars = { unit_type: "CURRENCY", unit: "USD", amount: bare(cost) };
  const isVoucher = /[123]01$/.test(view.receiver.phone);
  const delivered = view.history.some((step) => step.stage === "completed");
  const confirmed = view.history.find((step) => !/^(CREATED|CANCELLED)/.test(statusName(step)));
  const serial = String(view.serial).padStart(8, "0");

  return {
    id: new LosslessNumber(view.providerReference),
    external_id: view.reference,
    creation_date: timeText(view.createdAt),
    confirmation_expiration_date: timeText(new Date(view.createdAt.getTime() + CONFIRM_WITHIN_MS)),
    confirmation_date: confirmed && timeText(confirmed.at),
    status: { id: classId * 10_000, message: status, class: { id: classId, message: statusClass } },
    operator_reference: delivered ? `OP${serial}` : undefined,
    pin: delivered && isVoucher ? { code: `7391-5582-${serial}`, serial: `SN${serial}` } : undefined,
    product: writeProduct(market, isVoucher),
    prices: { wholesale: { ...dollars, fee: bare(view.fee) }, retail: null },
    rates: { base: bare(market.rate), wholesale: bare(market.rate), retail: null },
    benefits: [
      {
        type: "CREDITS",
        unit_type: "CURRENCY",
        unit: market.currency,
        amount: { base: credit, promotion_bonus: 0, total_excluding_tax: credit, total_including_tax: credit },
        additional_information: null,
      },
    ],
    promotions: null,
    requested_values: { source: dollars },
    sender: writePerson(view.sender),
    beneficiary: writePerson(view.receiver),
    credit_party_identifier: { mobile_number: view.receiver.phone },
  };
}
