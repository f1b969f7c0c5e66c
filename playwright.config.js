import { defineConfig } from "@playwright/test";
import { findChromium } from "./tests/support/find-chromium.js";

export default defineConfig({
  testDir: "tests/e2e",
  globalSetup: "./tests/e2e/start-demo.ts",
  // The tests share one demo, and each works on records of its own.
  workers: 1,
  forbidOnly: true,
  timeout: 180_000,
  expect: { timeout: 45_000 },
  reporter: "list",
  use: {
    viewport: { width: 1280, height: 860 },
    actionTimeout: 45_000,
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: findChromium(),
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
    },
  },
});
