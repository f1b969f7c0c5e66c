import type { Content } from "./soap";

export const ZONE = "America/Chicago";
export const CURRENCY = "USD";

interface Country {
  code: string;
  name: string;
  currency: string;
  currencyName: string;
  /** From dollars, in ten-thousandths. */
  rate: bigint;
}

function country(code: string, name: string, currency: string, currencyName: string, rate: bigint): Country {
  return { code, name, currency, currencyName, rate };
}

/** By the two-letter code. MoneyGram writes three letters. */
export const COUNTRIES: Record<string, Country> = {
  AE: country("ARE", "United Arab Emirates", "AED", "UAE dirham", 36_725n),
  GB: country("GBR", "United Kingdom", "GBP", "Pound sterling", 7_810n),
  GH: country("GHA", "Ghana", "GHS", "Ghana cedi", 124_500n),
  IN: country("IND", "India", "INR", "Indian rupee", 861_200n),
  KE: country("KEN", "Kenya", "KES", "Kenyan shilling", 1_289_000n),
  MX: country("MEX", "Mexico", "MXN", "Mexican peso", 184_300n),
  NG: country("NGA", "Nigeria", "NGN", "Naira", 15_120_000n),
  PH: country("PHL", "Philippines", "PHP", "Philippine peso", 572_600n),
  PK: country("PAK", "Pakistan", "PKR", "Pakistan rupee", 2_794_000n),
  US: country("USA", "United States", CURRENCY, "US dollar", 10_000n),
};

export const PROFILE: Content = {
  profileItem: [
    { index: "0", key: "AGENT_NAME", value: "Sample & Example Transfers" },
    { index: "0", key: "AGENT_TIME_ZONE_NAME", value: ZONE },
    { index: "840", key: "AGENT_CURRENCY", value: CURRENCY },
  ],
  productProfileItem: [
    { index: "0", key: "PRODUCT_STATUS", value: "A", productID: "5" },
    { index: "840", key: "MAX_AMOUNT_PER_ITEM", value: "10000.00", productID: "5" },
    { index: "0", key: "PRODUCT_STATUS", value: "A", productID: "6" },
  ],
};

export function codeTable(version: number): Content {
  const countries = Object.entries(COUNTRIES);
  return {
    version: String(version),
    stateProvinceInfo: [
      { countryCode: "MEX", stateProvinceCode: "YUC", stateProvinceName: "Yucatán" },
      { countryCode: "USA", stateProvinceCode: "TX", stateProvinceName: "Texas" },
    ],
    countryInfo: countries.map(([legacyCode, { code, name, currency }]) => ({
      countryCode: code,
      countryName: name,
      countryLegacyCode: legacyCode,
      sendActive: "true",
      receiveActive: "true",
      directedSendCountry: "false",
      mgDirectedSendCountry: "false",
      baseReceiveCurrency: currency,
    })),
    currencyInfo: countries.map(([, { currency, currencyName }]) => ({
      currencyCode: currency,
      currencyName,
      currencyPrecision: "2",
    })),
    countryCurrencyInfo: countries.map(([, { code, currency }]) => ({
      countryCode: code,
      baseCurrency: currency,
      localCurrency: currency,
      receiveCurrency: currency,
      indicativeRateAvailable: "false",
      deliveryOption: "WILL_CALL",
    })),
    deliveryOptionInfo: [
      { dssOption: "false", deliveryOptionID: "0", deliveryOption: "WILL_CALL", deliveryOptionName: "Cash pickup" },
    ],
  };
}
