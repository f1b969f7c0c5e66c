import type { ReferenceTable } from "../contract";
import { validate } from "../wire";
import { NAME } from "./fields";
import { tableRowsSchema } from "./schemas";

/** By the element that repeats: the table's name, and each column's heading by its element. */
type Layouts = Record<string, [name: string, columns: Record<string, string>]>;

const PROFILE: Layouts = {
  profileItem: ["Agent profile", { key: "Setting", index: "Index", value: "Value" }],
  productProfileItem: ["Product profile", { productID: "Product", key: "Setting", index: "Index", value: "Value" }],
};

export const CODE_TABLES: Layouts = {
  countryInfo: [
    "Countries",
    {
      countryCode: "Code",
      countryName: "Name",
      countryLegacyCode: "Old code",
      sendActive: "Sends",
      receiveActive: "Receives",
      directedSendCountry: "Directed sends",
      mgDirectedSendCountry: "MoneyGram directed sends",
      baseReceiveCurrency: "Base currency",
    },
  ],
  stateProvinceInfo: [
    "States and provinces",
    { countryCode: "Country", stateProvinceCode: "Code", stateProvinceName: "Name" },
  ],
  currencyInfo: ["Currencies", { currencyCode: "Code", currencyName: "Name", currencyPrecision: "Decimals" }],
  countryCurrencyInfo: [
    "Currencies by country",
    {
      countryCode: "Country",
      baseCurrency: "Base currency",
      localCurrency: "Local currency",
      receiveCurrency: "Paid in",
      indicativeRateAvailable: "Indicative rate",
      deliveryOption: "Delivery option",
      receiveAgentID: "Paying agent ID",
      receiveAgentAbbreviation: "Paying agent",
      mgManaged: "Registration by MoneyGram",
      agentManaged: "Registration by agent",
      validationExprs: "Validation",
      checkDigitAlg: "Check digit",
    },
  ],
  deliveryOptionInfo: [
    "Delivery options",
    { deliveryOptionID: "ID", deliveryOption: "Code", deliveryOptionName: "Name", dssOption: "Directed send" },
  ],
  rewardsInfo: ["Rewards programmes", { programType: "Code", name: "Name", description: "Description" }],
  rewardsCardTypeInfo: ["Rewards cards", { cardType: "Code", description: "Description" }],
  rewardsRegistrationInfo: [
    "Rewards by country",
    {
      country: "Country",
      programType: "Programme",
      cardType: "Card",
      allowPrePrintedCards: "Pre-printed cards",
      allowStandardCards: "Standard cards",
    },
  ],
};

function cell(value: unknown): string {
  if (typeof value === "object" && value !== null) return Object.values(value).map(cell).join(", ");
  return String(value ?? "");
}

function tablesIn(reply: Record<string, unknown>, layouts: Layouts): ReferenceTable[] {
  return Object.entries(layouts).map(([element, [name, columns]]) => ({
    name,
    columns: Object.values(columns),
    rows: validate(NAME, tableRowsSchema, reply[element]).map((row) =>
      Object.keys(columns).map((key) => cell(row[key])),
    ),
  }));
}

export function toTables(profile: Record<string, unknown>, codes: Record<string, unknown>): ReferenceTable[] {
  const version = { name: "Code table version", columns: ["Version"], rows: [[cell(codes.version)]] };
  return [...tablesIn(profile, PROFILE), ...tablesIn(codes, CODE_TABLES), version];
}
