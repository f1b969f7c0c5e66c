import currencyCodes from "currency-codes";
import type { ReactNode } from "react";
import { SelectField } from "@/components/ui/fields";

const CURRENCIES = currencyCodes.data.map(({ code, currency }) => ({ value: code, label: `${code} · ${currency}` }));

/** A new account's currency and time zone. */
export function AccountFields(): ReactNode {
  const zones = [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])].map((zone) => ({
    value: zone,
    label: zone.replaceAll("_", " "),
  }));
  return (
    <>
      <SelectField
        label="Currency"
        name="currency"
        options={[{ value: "", label: "Choose…" }, ...CURRENCIES]}
        required
      />
      <SelectField
        label="Time zone"
        name="timeZone"
        options={zones}
        help="The zone in which its statements count days. Neither it nor the currency can be changed later."
      />
    </>
  );
}
