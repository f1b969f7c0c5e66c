/** `type` is what the `code` parameter asks for, and `key` is where the reply holds the list. The codes are made up. */
export const CODE_LISTS: readonly { type: string; key: string; names: Record<string, string> }[] = [
  { type: "RELATIONSHIPS", key: "relationships", names: { 11: "Parent", 12: "Spouse", 32: "Friend" } },
  { type: "ID_TYPES", key: "id_types", names: { 4: "Emirates ID", 15: "Passport" } },
  { type: "SOURCE_OF_INCOMES", key: "sources_of_income", names: { SLRY: "Salary", BUSN: "Business" } },
  { type: "PURPOSE_OF_TRANSACTIONS", key: "purposes_of_txn", names: { SUPP: "Family support", SAVG: "Savings" } },
  { type: "PROFESSIONS", key: "professions", names: { 101: "Engineer", 102: "Nurse", 103: "Driver" } },
  { type: "ACCOUNT_TYPES", key: "account_types", names: { 1: "Savings", 2: "Current" } },
  { type: "PAYMENT_MODES", key: "payment_modes", names: { AP: "Prefund", BT: "Bank transfer" } },
  { type: "VISA_TYPES", key: "visa_types", names: { 1: "Employment", 2: "Residence" } },
  { type: "INSTRUMENTS", key: "instruments", names: { REMITTANCE: "Remittance" } },
  { type: "ADDRESS_TYPES", key: "address_types", names: { PRESENT: "Present", PERMANENT: "Permanent" } },
  { type: "RECEIVING_MODES", key: "receiving_modes", names: { BANK: "Bank account", CASHPICKUP: "Cash pickup" } },
  { type: "FEE_TYPES", key: "fee_types", names: { COMMISSION: "Commission", TAX: "Tax" } },
  { type: "CORRESPONDENTS", key: "correspondents", names: { LR: "Default network" } },
  {
    type: "CANCEL_REASON_CODES",
    key: "cancel_reason_codes",
    names: { R1: "Wrong receiver details", R2: "Sent twice", R3: "Wrong amount", R6: "The sender asked for it" },
  },
];
