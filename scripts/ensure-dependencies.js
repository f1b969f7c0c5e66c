// Installs the locked dependencies, unless exactly those are installed already.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const STAMP = "node_modules/.settledesk-installed";
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted) {
  execSync("npm ci --include=dev", { stdio: "inherit" });
  writeFileSync(STAMP, wanted);
}
