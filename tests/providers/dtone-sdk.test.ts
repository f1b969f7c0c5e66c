import { DVS } from "@dtone/dvs";
import { expect, it, onTestFinished, vi } from "vitest";
import { dtoneDialect } from "@/sandbox/dtone";
import { startSimulator } from "@/sandbox/kit/start-simulator";
import { minutesAgo, plan } from "./harness";

/** DT One's own SDK as a second client. Without `baseUrl` it would call the live service. */
async function openSdk(overrides = {}) {
  const simulator = await startSimulator(dtoneDialect);
  onTestFinished(() => simulator.stop());
  // The SDK would send even a call to loopback through a proxy named in the environment.
  vi.stubEnv("no_proxy", "127.0.0.1");
  onTestFinished(() => vi.unstubAllEnvs());

  const { apiKey, apiSecret, baseUrl } = simulator.settings;
  expect(new URL(baseUrl).hostname).toBe("127.0.0.1");
  return { simulator, sdk: new DVS({ apiKey, apiSecret, ...overrides, baseUrl }) };
}

async function pagesOf(list) {
  const pages = [];
  for await (const page of list) pages.push(page);
  return pages;
}

const refusal = (status, code) => ({ name: "DVSAPIError", status, data: { errors: [{ code }] } });

it("gives the SDK the balance and the calls that are left", async () => {
  const { simulator, sdk } = await openSdk();
  simulator.book.fundings.push({ at: minutesAgo(60), amount: 100_050n });
  simulator.book.add(plan());
  simulator.book.add(plan({ amount: -1_000n, fee: 25n, steps: [{ at: minutesAgo(1), stage: "pending" }] }));

  expect(await pagesOf(sdk.account.balances.get({}))).toMatchObject([
    {
      data: [{ unitType: "CURRENCY", unit: "USD", available: 788.25, holding: 10.25, creditLimit: 0 }],
      metaData: { page: 1, total: 1, rateLimit: 400, rateLimitRemaining: 399 },
    },
  ]);
});

it("gives the SDK a transaction by id and by external id", async () => {
  const { simulator, sdk } = await openSdk();
  const steps = [{ at: minutesAgo(3000), stage: "failed", words: "DECLINED-BARRED-CREDIT-PARTY" }];
  simulator.book.add(plan({ reference: "DT1", steps }));

  const { data } = await sdk.transactions.getByTransactionId({ transactionId: 2240000001 });
  expect(data).toMatchObject({
    id: 2240000001,
    externalId: "DT1",
    status: { message: "DECLINED-BARRED-CREDIT-PARTY", class: { message: "DECLINED" } },
    prices: { wholesale: { unit: "USD", amount: 200, fee: 2 } },
    creditPartyIdentifier: { mobileNumber: "+233240000002" },
  });
  expect(await pagesOf(sdk.transactions.get({ params: { externalId: "DT1" } }))).toMatchObject([{ data: [data] }]);
});

it("pages the last 24 hours by 50 for the SDK when no dates are given", async () => {
  const { simulator, sdk } = await openSdk();
  for (let index = 0; index < 120; index++) simulator.book.add(plan());
  simulator.book.add(plan({ steps: [{ at: minutesAgo(25 * 60), stage: "completed" }] }));

  const pages = await pagesOf(sdk.transactions.get({}));
  expect(pages.map((page) => page.data.length)).toEqual([50, 50, 20]);
  expect(new Set(pages.flatMap((page) => page.data.map((row) => row.id))).size).toBe(120);
});

it("takes a window of 24 hours from the SDK and refuses a longer one", async () => {
  const { simulator, sdk } = await openSdk();
  simulator.book.add(plan({ steps: [{ at: new Date("2020-03-02T00:00:00Z"), stage: "completed" }] }));
  const until = (toDate) => pagesOf(sdk.transactions.get({ params: { fromDate: "2020-03-01T00:00:00Z", toDate } }));

  expect(await until("2020-03-02T08:00:00.000000+08:00")).toMatchObject([{ data: [{ id: 2240000001 }] }]);
  await expect(until("2020-03-02T00:00:01Z")).rejects.toMatchObject(refusal(400, 1000400));
});

it("refuses the SDK with the documented errors", async () => {
  const { simulator, sdk } = await openSdk();
  const ask = (client) => client.transactions.getByTransactionId({ transactionId: 1 });

  await expect(ask(sdk)).rejects.toMatchObject(refusal(404, 1008004));
  await expect(pagesOf(sdk.transactions.get({ params: { perPage: 101 } }))).rejects.toMatchObject(
    refusal(400, 1000400),
  );
  await expect(ask((await openSdk({ apiSecret: "another" })).sdk)).rejects.toMatchObject(refusal(401, 1000401));
  simulator.fail("rate_limit");
  await expect(ask(sdk)).rejects.toMatchObject(refusal(429, 1000429));
});

it("lets the SDK find a product, and create and confirm a transaction for it", async () => {
  const { simulator, sdk } = await openSdk();
  simulator.book.fundings.push({ at: minutesAgo(60), amount: 1_000n });
  const { data: product } = await sdk.discovery.products.getByProductId({ productId: 10_022 });
  const data = {
    external_id: "SDK1",
    product_id: product.id,
    credit_party_identifier: { mobile_number: "+233240000001" },
  };
  const { data: created } = await sdk.transactions.async.create({ data });
  expect(created.prices.wholesale).toEqual(product.prices.wholesale);
  const { data: confirmed } = await sdk.transactions.async.confirm({ transactionId: created.id });
  expect(confirmed.status.class.message).toBe("CONFIRMED");
});
