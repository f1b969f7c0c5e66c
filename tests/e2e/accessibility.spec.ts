import { expect, expectAccessible, test } from "./portal";

test("every page in an admin's sidebar opens without a serious accessibility fault", async ({ as }) => {
  const page = await as("admin");
  const links = await page.getByRole("navigation", { name: "Main" }).getByRole("link").all();
  expect(links.length).toBeGreaterThan(10);
  for (const link of links) {
    const [name] = (await link.innerText()).split("\n");
    await test.step(name, async () => {
      await link.click();
      await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
      await expectAccessible(page);
    });
  }
});
