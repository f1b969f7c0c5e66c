import { api, expect, expectAccessible, test } from "./portal";

test("finance sees a payment masked until they reveal it, and an auditor sees that they did", async ({ as }) => {
  const [{ id }] = await api("/transactions?provider=felix&q=jose+modele&limit=1");

  const page = await as("finance", `/transactions/${id}`);
  const details = page.getByRole("region", { name: "Details" });
  await expect(details).toContainText("J••• M•••");
  await expect(details).toContainText("•••1050");
  expect(await page.content()).not.toMatch(/Mod[eè]le|\d{14}1050/);
  await expectAccessible(page);

  await page.getByRole("button", { name: "Reveal" }).click();
  await expect(details).toContainText("José Modèle");
  await expect(details).toContainText(/\d{14}1050/);

  const auditor = await as("auditor", `/transactions/${id}`);
  await expect(auditor.getByRole("region", { name: "Details" })).toContainText("J••• M•••");
  await expect(auditor.getByRole("button", { name: "Reveal" })).toBeDisabled();
  await auditor.goto("/audit?kind=personal_data");
  await expect(auditor.getByText(`Revealed the personal data of payment ${id}`)).toBeVisible();
});
