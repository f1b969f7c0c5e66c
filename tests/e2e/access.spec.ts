import { TOTP } from "otpauth";
import { startIdentityProvider } from "./identity-provider";
import { demo, expect, expectAccessible, signIn, test } from "./portal";

const button = (page, name) => page.getByRole("button", { name, exact: true });

test("an invited user sets up two-step sign-in, returns to the page asked for, and is out once disabled", async ({
  page,
  as,
}) => {
  const user = { email: "invited@example.com", password: "a long enough password" };
  const admin = await as("admin", "/settings/users");
  await expect(admin.getByRole("table", { name: "Users" })).toBeVisible();
  await button(admin, "Invite a user").click();
  await admin.getByLabel("Name").fill("Invited Example");
  await admin.getByLabel("Email").fill(user.email);
  await admin.getByLabel("Role").selectOption("Auditor");
  await button(admin, "Make the link").click();
  await page.goto(await admin.getByLabel("Link", { exact: true }).innerText());
  await button(admin, "Done").click();
  await expectAccessible(admin);

  await page.getByLabel("Password").fill(user.password);
  await button(page, "Save and sign in").click();
  await page.getByRole("link", { name: "Settings" }).click();
  await button(page, "Set up").click();
  await page.getByLabel("Your password").fill(user.password);
  await button(page, "Show the QR code").click();
  await expect(page.getByRole("img", { name: "QR code for the app" })).toBeVisible();
  const app = new TOTP({ secret: await page.getByRole("button", { name: /^[A-Z2-7]{32}$/ }).innerText() });
  await page.getByLabel("Code", { exact: true }).fill(app.generate());
  await button(page, "Turn on").click();
  await expect(page.getByLabel("Recovery codes")).toContainText(/(\w{4}-){3}\w{4}/);
  await button(page, "Done").click();
  await page.getByRole("button", { name: /account menu/ }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await expect(page.getByRole("heading", { name: "Sign in", exact: true })).toBeVisible();

  await page.goto("/audit?q=Invited+Example", { waitUntil: "networkidle" });
  await signIn(page, user);
  await expect(page.getByRole("heading", { name: "Two-step sign-in" })).toBeVisible();
  await page.waitForLoadState("networkidle");
  expect((await page.request.get("/api/exports/audit")).status()).toBe(401);
  await page.getByLabel("Code").fill(app.generate({ timestamp: Date.now() + 30_000 }));
  await button(page, "Continue").click();
  await expect(page.getByRole("table", { name: "Audit log" })).toContainText("Signed in with a code");
  await expect(page).toHaveURL(/\/audit\?q=Invited\+Example$/);
  await expectAccessible(page);
  await button(page, "Verify").click();
  await button(page, "Verify now").click();
  await expect(page.getByText("The log is intact")).toBeVisible();

  await button(admin, `Manage ${user.email}`).click();
  await admin.getByRole("menuitem", { name: "Disable" }).click();
  await button(admin, "Disable").click();
  await expect(admin.getByRole("row", { name: user.email })).toContainText("Disabled");
  await page.reload();
  await expect(page).toHaveURL(/\/sign-in/);
});

test("single sign-on admits a user only once the provider has verified their email", async ({ page, as }) => {
  const idp = await startIdentityProvider(`${demo().url}/api/auth/callback/sso`);
  const admin = await as("admin");
  try {
    await admin.goto("/settings/sign-in");
    await admin.getByLabel("Provider's name").fill("Example ID");
    await admin.getByLabel("Issuer").fill(`${idp.issuer}/mistyped`);
    await admin.getByLabel("Client ID").fill(idp.clientId);
    await admin.getByLabel("Client secret").fill(idp.clientSecret);
    await button(admin, "Save provider").click();
    await expect(admin.getByText("doesn't answer as this issuer")).toBeVisible();
    await admin.getByLabel("Issuer").fill(idp.issuer);
    await button(admin, "Save provider").click();
    await expect(button(admin, "Turn off")).toBeVisible();
    expect(await (await admin.request.get("/api/trpc/access.sso")).text()).not.toMatch(/secret/i);

    for (const verified of [false, true]) {
      idp.person = { email: "finance2@example.com", email_verified: verified };
      await page.goto("/breaks", { waitUntil: "networkidle" });
      await button(page, "Continue with Example ID").click();
      const outcome = verified
        ? page.getByRole("button", { name: /Demo Finance 2/ })
        : page.getByText("didn't let you in");
      await expect(outcome).toBeVisible();
    }
    await expect(page).toHaveURL(/\/breaks$/);
  } finally {
    await admin.request.post("/api/trpc/access.removeSso", { data: {} });
    idp.stop();
  }
});

test("a page runs only the scripts that carry its own nonce", async ({ page }) => {
  const policyOf = async () => (await page.goto("/sign-in")).headers()["content-security-policy"];
  const [first, second] = [await policyOf(), await policyOf()];
  expect(first).toContain("frame-ancestors 'none'");
  expect(second).not.toBe(first);
  const blocked = page.evaluate(
    () =>
      new Promise((resolve) => {
        window.ran = () => resolve("ran");
        addEventListener("securitypolicyviolation", (event) => event.blockedURI === "inline" && resolve("blocked"));
        document.body.insertAdjacentHTML("beforeend", '<img src="data:," onerror="ran()">');
      }),
  );
  expect(await blocked).toBe("blocked");
});
