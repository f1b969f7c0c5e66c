import { readFile } from "node:fs/promises";
import { strFromU8, unzipSync } from "fflate";
import { startWebhook } from "../support/inboxes";
import { expect, expectAccessible, test } from "./portal";

test("a KYC decision closes its case once a second reviewer has approved it", async ({ as }) => {
  const page = await as("compliance", "/compliance?kind=identity");
  await expect(page.getByRole("link", { name: /Unverified identity/ }).first()).toBeVisible();
  await expectAccessible(page);
  await page.keyboard.press("j");
  await expect(page.getByRole("region", { name: "Parties" })).toContainText("Date of birth");
  const address = page.url();
  const title = await page.getByRole("heading", { level: 1 }).textContent();
  const phone = await page
    .getByRole("region", { name: "Parties" })
    .getByText(/^\+254/)
    .textContent();
  await expectAccessible(page);

  await page.keyboard.press("n");
  await page.keyboard.type("Saw the passport at the branch.");
  await page.keyboard.press("Control+Enter");
  await expect(page.getByText("Added a note")).toBeVisible();
  await page
    .getByLabel("Files to attach")
    .setInputFiles({ name: "passport.txt", mimeType: "text/plain", buffer: Buffer.from("A scan") });
  await expect(page.getByRole("link", { name: "passport.txt" })).toBeVisible();

  await page.keyboard.press("d");
  await page.getByLabel("KYC status").selectOption("Verified");
  await page.getByLabel("KYC level").fill("2");
  await page.getByLabel("Verified by").fill("Example Branch");
  await page.getByLabel("Your reason").fill("The passport matches");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { level: 1, name: /Unverified identity/ })).not.toHaveText(title);

  await page.goto(address);
  await expect(page.getByText("Decision under way")).toBeVisible();
  await page.getByRole("button", { name: "Open the request" }).click();
  await expect(page.getByRole("button", { name: "Approve", exact: true })).toBeDisabled();

  const second = await as("compliance2");
  await second.goto(address);
  await second.getByRole("button", { name: "Open the request" }).click();
  await second.getByRole("button", { name: "Approve", exact: true }).click();
  await second
    .locator("form")
    .getByRole("button", { name: /^Approve/ })
    .click();

  await page.keyboard.press("Escape");
  await expect(async () => {
    await page.reload();
    await expect(page.getByText(/^Closed: Update KYC.*done$/)).toBeVisible({ timeout: 2000 });
  }).toPass();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Evidence file" }).click(),
  ]);
  const summary = strFromU8(unzipSync(await readFile(await download.path()))["summary.txt"]);
  for (const part of ["The passport matches", "Demo Compliance 2: Approved", "passport.txt"])
    expect(summary).toContain(part);

  await page.goto("/compliance/look-up");
  await page.getByLabel("Phone number or name").fill(phone);
  await page.getByRole("button", { name: "Look up" }).click();
  await expect(page.getByRole("region", { name: /^Identity at/ })).toContainText(
    "KYC statusVerifiedKYC level2Verified byExample Branch",
  );
  await expectAccessible(page);
});

test("an auditor sees that only the provider can release a hold, and can't decide it", async ({ as }) => {
  const page = await as("auditor", "/compliance?kind=provider_review");
  await page
    .getByRole("link", { name: /Held by the provider/ })
    .first()
    .click();
  await expect(page.getByText("Only MoneyGram can release this hold")).toBeVisible();
  await expect(page.getByRole("button", { name: "Decide" })).toBeDisabled();
});

test("an admin sets up a webhook and sends it a test", async ({ as }) => {
  const hook = await startWebhook();
  const page = await as("admin", "/settings/alerts");
  const card = page.getByRole("region", { name: "Slack-compatible webhook" });
  await card.getByRole("button", { name: "Set up" }).click();
  await page.getByLabel("Address").fill(hook.url);
  await page.getByRole("button", { name: "Save" }).click();
  await expect(card).toContainText("To an address at 127.0.0.1");
  await card.getByRole("button", { name: "Send a test" }).click();
  await expect(card).toContainText("The test was sent.");
  expect(hook.messages).toContainEqual(expect.stringContaining(`<${page.url()}|`));
  await expectAccessible(page);
  await card.getByRole("button", { name: "Turn off" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Turn off" }).click();
  await expect(card).toContainText("Not set up.");
  hook.stop();
});
