import { describe, expect, it } from "vitest";
import { answering, full, open, phone, wallet } from "./korba-desk";

describe("Korba's look-ups", () => {
  it.each([
    ["collection_networks", {}, { Name: "MTN", Code: "MTN" }],
    ["banks", {}, { Name: "EXAMPLE BANK", "Short name": "EXB", Code: "300901" }],
    ["exchange_rates", {}, { Currency: "USD", "Cedis for one": "12.45" }],
    [
      "account_name",
      { bank_code: "300591", bank_account_number: full },
      { Name: "KOFI SAMPLE", Bank: "MTN MOBILE MONEY" },
    ],
    ["e_levy", { ...wallet, amount: "105" }, { "Taxable amount": "5.00", "E-levy": "0.05" }],
    [
      "glo_bundles",
      { bundle_type_id: "1" },
      { Name: "1GB plan", Price: "12.00", Validity: "7 days", Code: "GLO1GB", Size: "1GB" },
    ],
    ["busy_bundles", phone, { Group: "Weekly", Name: "1GB pack", Price: "12.00", Code: "BSY1GB" }],
    [
      "ecg_accounts",
      { power_app_number: full },
      { Name: "KOFI SAMPLE (740000001)", Code: "740000001", Balance: "19.86" },
    ],
    ["ecg_meter_status", { meter_id: "id-9" }, { Online: "No" }],
    ["water_account", { customer_number: full, account_number: "3" }, { Name: "YAW SAMPLE", "Amount due": "61.40" }],
    ["bill_account", { bill_type: "GOTV", customer_number: "3" }, { Name: "YAW SAMPLE", "Amount due": "75.00" }],
    ["account_name", { bank_code: "300901", bank_account_number: "404" }, undefined],
    ["ecg_prepaid_meter", { meter_code: "404" }, undefined],
    ["ecg_accounts", { power_app_number: "233240000404" }, undefined],
    ["ecg_meters", { owner: "700000404" }, undefined],
    ["water_account", { customer_number: full, account_number: "404" }, undefined],
  ])("answers %s for %o", async (id, typed, first) => {
    expect((await (await open()).browse(id, typed))[0]).toEqual(first);
  });

  it("doesn't take an odd reply for an empty list", async () => {
    await expect((await open(answering("authorized_bank_list", { success: true }))).browse("banks")).rejects.toThrow(
      /can't read/,
    );
  });
});
