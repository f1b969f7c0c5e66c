// Bundles tests/bench and runs it.
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

// Two folders below the root, as tests/support is, which finds the command by that.
const outfile = "node_modules/.cache/settledesk-bench.mjs";
await build({
  entryPoints: ["tests/bench/main.ts"],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
await import(pathToFileURL(outfile).href);
