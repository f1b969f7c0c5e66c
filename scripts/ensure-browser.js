// Makes sure that the browser tests have a Chromium: one on PATH, else Debian's package, else Playwright's own.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { findChromium } from "../tests/support/find-chromium.js";

const run = (command) =>
  execSync(command, { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });

if (!findChromium()) {
  if (process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    try {
      run("apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium-headless-shell");
    } catch {
      console.error("The system's Chromium package couldn't be installed.");
    }
  }
  if (!findChromium()) run("npx playwright install chromium");
}
