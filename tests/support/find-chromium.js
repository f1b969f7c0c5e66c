import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * The browser in CHROMIUM_PATH, else one on PATH: the headless shell first, since it draws no windows and is quicker.
 * Without either, Playwright uses its own.
 */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return process.env.CHROMIUM_PATH || candidates.find(existsSync);
}
