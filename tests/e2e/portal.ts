import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

export { expect };

export const demo = () => JSON.parse(process.env.DEMO_JSON);

export async function api(path) {
  const reply = await fetch(`${demo().url}/api/v1${path}`, { headers: { authorization: `Bearer ${demo().apiKey}` } });
  return (await reply.json()).data;
}

/** Newest first, without those of the last hour, some of which finish by themselves while the tests run. */
export async function restingPayments(filter) {
  const payments = await api(`/transactions?${filter}`);
  return payments.filter(({ createdAt }) => Date.now() - Date.parse(createdAt) > 3_600_000);
}

export async function signIn(page, { email, password }) {
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  baseURL: ({}, use) => use(demo().url),

  /** `await as("finance", "/breaks")` gives that page, as finance@example.com. An error in its scripts fails the test. */
  as: async ({ browser, baseURL, viewport }, use) => {
    const contexts = [];
    const errors = [];
    await use(async (name, path = "/", options = {}) => {
      const context = await browser.newContext({ baseURL, viewport, ...options });
      contexts.push(context);
      const page = await context.newPage();
      page.on("pageerror", (error) => errors.push(error.message));
      await page.goto(`/sign-in?${new URLSearchParams({ next: path })}`);
      await signIn(
        page,
        demo().users.find((user) => user.email === `${name}@example.com`),
      );
      await page.waitForURL(path);
      await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
      return page;
    });
    for (const context of contexts) await context.close();
    expect(errors).toEqual([]);
  },
});

/** Waits for the page to finish loading, then finds no serious or critical axe violation. */
export async function expectAccessible(page) {
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  // The portal has no frames, so axe needs no second page to join their results in.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
  const { violations } = await axe.analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}
