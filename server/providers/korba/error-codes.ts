export type Cause = "value" | "network" | "duplicate" | "callback" | "amount" | "number" | "funds" | "mandate";

type Codes = Partial<Record<Cause, readonly number[]>>;

const ABSENT = [400, 401, 402, 403, 404];
const PURCHASE: Codes = {
  value: ABSENT,
  duplicate: [405],
  callback: [406],
  amount: [407],
  number: [408],
  funds: [409],
};
const PAYOUT: Codes = {
  value: [...ABSENT, 406, 407, 408, 409, 410, 411],
  network: [405],
  duplicate: [412],
  callback: [413],
  amount: [414],
  number: [415],
  funds: [416],
};
const METER_TOP_UP: Codes = { value: [101, 103, 104, 105, 106], duplicate: [102], amount: [107] };

// One number means different things on different endpoints. A bulk top-up has no entry: a refusal of it doesn't say
// which rows went through.
const CODES: [paths: RegExp, codes: Codes][] = [
  [/^collect$/, { value: ABSENT, network: [405], duplicate: [407], callback: [408], amount: [409], number: [410] }],
  [/^(disburse|remittance)$/, PAYOUT],
  [
    /^topup$/,
    { value: ABSENT, network: [405], duplicate: [406], callback: [407], amount: [408], number: [409], funds: [410] },
  ],
  [/^purchase_|_(data|fibre)_topup$|^new_glo_data_purchase$|^(ecg|utilities)_pay_bill$|^gwcl_/, PURCHASE],
  [
    /^ecg_prepaid_initiate_request$/,
    { value: [400, 401, 402, 403, 407], callback: [405], duplicate: [406], funds: [408] },
  ],
  [/^ecg_prepaid_postpaid_topup_account$/, { ...METER_TOP_UP, callback: [408] }],
  [/^ecg_direct_pay_bill$/, { ...METER_TOP_UP, callback: [108] }],
  [/^ecg_direct_add_meter$/, { value: [101, 102, 103, 104, 400] }],
  [/^new_mtn_recurring_/, { mandate: [400] }],
];

/** What a refusal means, or nothing if Korba doesn't document its code for this endpoint. */
export function causeOf(path: string, code: string | undefined, message = ""): Cause | undefined {
  if (/duplicate.* id\b/i.test(message)) return "duplicate";
  // The purchases' own examples give this under the number that their tables keep for a duplicate.
  if (/invalid network/i.test(message) && path !== "bulk_topup") return "network";
  const codes = CODES.find(([paths]) => paths.test(path))?.[1] ?? {};
  return (Object.keys(codes) as Cause[]).find((cause) => codes[cause]?.includes(Number(code)));
}
