import { api, expect, expectAccessible, test } from "./portal";

test("one supervisor sends a failed payout again, and another approves it", async ({ as }) => {
  const failed = (await api("/transactions?provider=drap&status=failed")).at(-1);

  const asker = await as("supervisor", `/transactions/${failed.id}`);
  await asker.getByRole("link", { name: "Send again" }).click();
  await expect(asker.getByLabel("Amount to send")).toHaveValue(failed.amount.replace("-", ""));
  await expect(asker.getByLabel("First name")).not.toBeEmpty();

  await asker.getByLabel("Account number").fill("0012-345");
  await asker.getByRole("button", { name: "Get a quote" }).click();
  await expect(asker.getByText("Use only letters and digits.")).toBeVisible();
  await expectAccessible(asker);
  await asker.getByLabel("Account number").fill("001234567890");
  await asker.getByRole("button", { name: "Get a quote" }).click();
  await expect(asker.getByRole("dialog")).toContainText("15.75 AED");
  await asker.getByLabel("Your reason").fill("The sender gave the right account number");
  await asker.getByRole("button", { name: "Request approval" }).click();
  await expect(asker).toHaveURL(/payments\?payment=MP/);
  await expect(asker.getByRole("button", { name: "Approve", exact: true })).toBeDisabled();
  const reference = new URL(asker.url()).searchParams.get("payment");

  const approver = await as("supervisor2", "/approvals");
  await approver.getByRole("row", { name: reference }).getByRole("button").click();
  for (const fact of ["Balance left", "15.75 AED", "1 AED = ", failed.reference]) {
    await expect(approver.getByRole("dialog")).toContainText(fact);
  }
  await approver.getByRole("button", { name: "Approve", exact: true }).click();
  await approver.getByRole("button", { name: "Approve and run" }).click();

  await asker.getByRole("link", { name: `Open the payment ${reference}` }).click();
  const links = asker.getByRole("region", { name: "Manual payments" });
  await links.getByRole("link", { name: failed.reference }).click();
  await expect(links).toContainText(`Sent again as ${reference}`);
  await expect(links.getByRole("button", { name: "Send again" })).toBeDisabled();

  await asker.goto("/payments");
  await expect(asker.getByRole("row", { name: reference })).toContainText("Completed");
  await expectAccessible(asker);
});
