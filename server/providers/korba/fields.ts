import { IANAZone } from "luxon";
import type { SettingField } from "../contract";

export const NAME = "Korba";

/** A prepaid meter's token is electricity for whoever holds it. */
export const SECRET_KEYS = ["prepaid_token"] as const;

export const FIELDS: readonly SettingField[] = [
  { key: "baseUrl", label: "API address", type: "url", help: "Up to and including /api/v1.0." },
  {
    key: "clientId",
    label: "Client ID",
    type: "text",
    help: "It stands with both keys under API/Website Creds in Korba's dashboard.",
    check: (value) => (/^\d+$/.test(value) ? undefined : "Give the number that Korba's dashboard shows."),
  },
  { key: "clientKey", label: "Client key", type: "secret" },
  { key: "secretKey", label: "Secret key", type: "secret" },
  {
    key: "callbackToken",
    label: "Callback token",
    type: "secret",
    optional: true,
    help: "From Korba's dashboard. A callback that carries it is believed without asking Korba again.",
  },
  {
    key: "withoutToken",
    label: "Callbacks without the token",
    type: "choice",
    default: "confirm",
    choices: [
      { value: "confirm", label: "Confirm by asking Korba" },
      { value: "refuse", label: "Refuse" },
    ],
    help: "Korba promises the token only for its hosted checkout. Refuse only if it sends one with every callback.",
  },
  {
    key: "listOrder",
    label: "Order of Korba's transaction list",
    type: "choice",
    default: "unknown",
    choices: [
      { value: "unknown", label: "Not known: read every page" },
      { value: "newest_first", label: "Newest first: stop at older payments" },
    ],
    help: "Newest first makes each sync much shorter. Choose it once Korba has confirmed the order.",
  },
  {
    key: "timeZone",
    label: "Time zone of Korba's times",
    type: "text",
    default: "Africa/Accra",
    check: (value) => (IANAZone.isValidZone(value) ? undefined : "Give a zone's name, such as Africa/Accra."),
  },
];
