#!/usr/bin/env node
import { existsSync } from "node:fs";

const bundle = new URL("../dist/main.js", import.meta.url);
if (!existsSync(bundle)) {
  console.error('Settledesk is not built. Run "npm install" and "npm run build" first.');
  process.exit(1);
}
await import(bundle.href);
