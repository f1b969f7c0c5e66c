// Stores a small database at today's schema in tests/upgrades, under the version in package.json.
import { buildSync } from "esbuild";

const outfile = "dist/tools/make-dump.js";
buildSync({
  entryPoints: ["tests/upgrades/make-dump.ts"],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
await import(`../${outfile}`);
