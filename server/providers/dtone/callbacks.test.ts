import { expect, it } from "vitest";
import { callbacks } from "./callbacks";

const read = (content) => callbacks.read({ query: "", body: Buffer.from(JSON.stringify(content)) }, {});
const COMPLETED = { id: 1, message: "COMPLETED", class: { id: 1, message: "COMPLETED" } };

it("reads one whose other fields still hold the placeholders of a template", () => {
  const value = { unit_type: "CURRENCY", unit: "string", amount: 0 };
  const [found] = read({
    id: 0,
    external_id: "DT1",
    creation_date: "2026-03-02T08:15:00Z",
    status: COMPLETED,
    prices: { wholesale: { ...value, fee: 0 } },
    benefits: [{ unit_type: "TIME", unit: "string", amount: { base: 0 } }],
    requested_values: { source: value, destination: value },
    sender: null,
  });
  expect(found).toMatchObject({
    providerReference: undefined,
    reference: "DT1",
    status: "completed",
    amount: undefined,
  });
});

it("reads a bill, with the amount that DT One adjusted", () => {
  const destination = (amount) => ({ destination: { unit_type: "CURRENCY", unit: "KES", amount } });
  const found = read({
    id: "31",
    status: COMPLETED,
    product: { service: { id: 3 } },
    requested_values: destination(500.5),
    adjusted_values: destination(500),
    credit_party_identifier: { account_number: "00812" },
    statement_identifier: { reference: "BILL-9" },
  });
  expect(JSON.parse(JSON.stringify(found))).toMatchObject([
    {
      kind: "bill",
      received: { amount: "500.00", currency: "KES" },
      receiver: { account: "00812" },
      otherReferences: { "Bill reference": "BILL-9" },
    },
  ]);
});

it.each([[{ status: COMPLETED }], [{ id: 5 }], [null]])("can't read %j", (content) => {
  expect(() => read(content)).toThrow("can't read");
});
