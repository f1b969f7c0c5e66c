import type { SettingField } from "../contract";

export const NAME = "Félix";

// Félix repeats the headers and the unguessable URL that we registered.
export const SECRET_KEYS = ["password", "id_token", "refresh_token", "headers", "url", "callback_url"] as const;

export const fields: readonly SettingField[] = [
  { key: "baseUrl", label: "Address", type: "url", help: "The host that Félix gave you, without /api/v1." },
  { key: "email", label: "Email", type: "text" },
  { key: "password", label: "Password", type: "secret" },
  {
    key: "callbackSecret",
    label: "Callback secret",
    type: "secret",
    help: "Make up a long random value. Félix sends it back with each callback.",
    check: (value) =>
      /^[!-~]{16,}$/.test(value) ? undefined : "Use at least 16 characters, without spaces or accents.",
  },
  {
    key: "direction",
    label: "A completed remittance is",
    type: "choice",
    default: "out",
    choices: [
      { value: "out", label: "Money out of our account" },
      { value: "in", label: "Money into our account" },
    ],
    help: "Choose the side on which your ledger books it, before the first sync.",
  },
  {
    key: "referenceMetafield",
    label: "Metafield with our reference",
    type: "text",
    optional: true,
    help: "Only if Félix keeps your own reference among a payment's metafields.",
  },
];
