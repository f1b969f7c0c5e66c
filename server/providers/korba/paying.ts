import { noTrace } from "../action-contract";
import type { Paying, PaymentType } from "../payment-contract";
import { BILLS } from "./bills";
import { NAME } from "./fields";
import { digitsField, fullPhone, textField } from "./form-fields";
import { LOOKUPS } from "./lookups";
import { MANDATES } from "./mandates";
import { sendOrder, toPaymentType } from "./orders";
import { BULK_AIRTIME, TOP_UPS } from "./top-ups";
import { TRANSFERS } from "./transfers";

const ADD_METER: PaymentType = {
  id: "ecg_add_meter",
  name: "Add a meter to ECG Direct",
  group: "Bills",
  kind: null,
  effect: "Korba will list the meter under the mobile number, so that it can be paid through ECG Direct.",
  form: [
    fullPhone("phone_number"),
    textField("alias", "Customer's name"),
    textField("meter_number", "Meter number"),
    {
      key: "meter_category",
      label: "Kind of meter",
      type: "choice",
      choices: [
        { value: "PREPAID", label: "Prepaid" },
        { value: "POSTPAID", label: "Postpaid" },
      ],
    },
    { ...digitsField("account_number", "ECG account number"), optional: true },
  ],
  quote: async () => ({ payments: [] }),
  steps: [
    {
      send: (context, { values }) =>
        sendOrder(context, { operation: "Add a meter", path: "ecg_direct_add_meter", fields: values }),
      async settle(context, { values: { phone_number = "", meter_number = "" } }) {
        const meters = await LOOKUPS.ecg_meters.run(context, { owner: phone_number });
        return meters.some(({ Meter }) => Meter?.toUpperCase() === meter_number.toUpperCase())
          ? { outcome: "done" }
          : noTrace(NAME);
      },
    },
  ],
};

export const paying: Paying = {
  types: [
    ...[...TRANSFERS, ...TOP_UPS].map(toPaymentType),
    BULK_AIRTIME,
    ...BILLS.map(toPaymentType),
    ADD_METER,
    ...MANDATES,
  ],
  secretInCallback({ query }) {
    const parameters = new URLSearchParams(query);
    const [reference, secret] = [parameters.get("transaction_id")?.trim(), parameters.get("prepaid_token")?.trim()];
    return reference && secret ? { reference, secret } : undefined;
  },
};
