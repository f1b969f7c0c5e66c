import { describe, expect, it } from "vitest";
import { felixDialect } from "@/sandbox/felix";
import { json } from "@/sandbox/kit/dialect";
import { felix } from "@/server/providers/felix";
import { example } from "../support/payment-examples/felix";
import { connect, plan, withReplies } from "./harness";
import { paying } from "./paying";

const { type, values, writes } = example;

async function start(dialect = felixDialect, options = {}) {
  const connected = await connect(felix, dialect, options);
  return { ...connected, ...paying(felix, connected), book: connected.simulator.book };
}

describe("Félix's remittance request", () => {
  it("is made with the exact amount in the account's currency, and tied to our reference", async () => {
    const { pay, book, simulator } = await start();
    const result = await pay(type, { ...values, clabe: "999 180 00000000001 5", city: "Sampletown" });
    expect(JSON.parse(simulator.requests.at(-1).body)).toEqual({
      amount: "120.50",
      currency: "USD",
      name: "Inés",
      lastname: "Example",
      city: "Sampletown",
      clabe: values.clabe,
    });
    expect(book.payments).toMatchObject([{ amount: -12_050n, providerReference: result.reference }]);
    expect(result.observations).toMatchObject([{ reference: result.order.reference, providerStatus: "CREATED" }]);
  });

  it("is quoted on the side that the connection books it", async () => {
    const { order } = await start(felixDialect, { settings: { direction: "in" } });
    expect(String((await order(type, values)).quote.payments[0].amount)).toBe("120.50");
  });

  it("refuses a CLABE with any one digit wrong, or too short, before any call", async () => {
    const { order, simulator } = await start();
    for (const [place, digit] of [...values.clabe].entries()) {
      const clabe = [...values.clabe].with(place, String((Number(digit) + 5) % 10)).join("");
      await expect(order(type, { ...values, clabe })).rejects.toThrow("CLABE: It fails its check digit");
    }
    await expect(order(type, { ...values, clabe: "99918" })).rejects.toThrow("18 digits");
    expect(simulator.requests).toEqual([]);
  });

  it("passes on Félix's refusal", async () => {
    const { order, send, book } = await start();
    const made = await order(type, values);
    const result = await send(type, { ...made, values: { ...made.values, clabe: "999180000000000016" } });
    expect(result).toMatchObject({ outcome: "refused", message: expect.stringContaining("The CLABE is not valid") });
    expect(book.payments).toEqual([]);
  });

  it("is made once when the token has run out", async () => {
    const { pay, book, simulator, context } = await start();
    await felix.calls.test(context);
    simulator.expireTokens();
    expect((await pay(type, values)).outcome).toBe("done");
    expect(book.payments).toHaveLength(1);
  });

  it.each([json(408, {}), json(201, { status: "CREATED" })])(
    "is unknown after a reply that proves nothing (%#)",
    async (odd) => {
      const { pay } = await start(
        withReplies(felixDialect, (reply, request) => (writes[0].when(request) ? odd : reply)),
      );
      expect((await pay(type, values)).outcome).toBe("unknown");
    },
  );

  it("is prefilled from a failed one, well enough to send it", async () => {
    const { book, context, typeOf, pay } = await start();
    const [seen] = await felix.calls.lookUp(context, book.add(plan({ fee: 0n })));
    const typed = JSON.parse(JSON.stringify(typeOf(type).prefill({ ...seen, raw: [seen.raw] })));
    expect(typed).toMatchObject({ amount: "200.00", firstName: "José", lastName: "Example" });
    expect((await pay(type, typed)).outcome).toBe("done");
  });
});
