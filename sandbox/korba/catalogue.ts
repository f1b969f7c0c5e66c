export const COLLECTION_NETWORKS = ["MTN", "VOD", "AIR", "TIG", "CRD"];
export const PAYOUT_NETWORKS = ["MTN", "VOD", "AIR", "TIG", "ISP"];
export const AIRTIME_NETWORKS = ["MTN", "VOD", "AIR", "TIG", "GLO"];
export const BILL_TYPES = ["DSTV", "KWESETV", "GBCTV", "ECG", "GOTV", "STARTIMES"];

export const NETWORK_NAMES: Record<string, string> = {
  MTN: "MTN",
  VOD: "VODAFONE",
  AIR: "AIRTEL",
  TIG: "TIGO",
  GLO: "GLO",
  CRD: "CARDS",
  ISP: "BANKS",
};

export const BANKS = [
  { bank_code: "300901", short_name: "EXB", full_name: "EXAMPLE BANK" },
  { bank_code: "300902", short_name: "SSL", full_name: "SAMPLE SAVINGS AND LOANS" },
  { bank_code: "300591", short_name: "MTN", full_name: "MTN MOBILE MONEY" },
  { bank_code: "300592", short_name: "ATM", full_name: "AIRTELTIGO MONEY" },
  { bank_code: "300594", short_name: "VOD", full_name: "VODAFONE CASH" },
];

export interface Bundle {
  code: string;
  size: string;
  days: number;
  /** In pesewas. */
  price: bigint;
}

export function bundlesOf(seller: string): Bundle[] {
  const bundles = [
    { code: `${seller}1GB`, size: "1GB", days: 7, price: 1_200n },
    { code: `${seller}5GB`, size: "5GB", days: 30, price: 4_550n },
  ];
  // As in Korba's own example, one of Vodafone's codes stands at two prices.
  return seller === "VOD" ? [...bundles, { code: "VOD5GB", size: "50GB", days: 30, price: 30_000n }] : bundles;
}

const FIRST_NAMES = ["Ama", "Kofi", "Efua", "Yaw", "Abena"];

/** Every number has a holder, but for one that ends in 404. */
export function holderOf(number: string): { firstName: string; lastName: string } | undefined {
  if (number.endsWith("404")) return undefined;
  return { firstName: FIRST_NAMES[Number(number.at(-1)) % FIRST_NAMES.length] ?? "Kwame", lastName: "Sample" };
}

export function nameOf(number: string): string | undefined {
  const holder = holderOf(number);
  return holder && `${holder.firstName} ${holder.lastName}`.toUpperCase();
}
