// npm runs this after installing in a checkout, before packing, and for an install from a git URL.
// The last two need the portal. In a checkout it is left to `npm run build`, so that installing stays quick.
import { execSync } from "node:child_process";
import { realpathSync } from "node:fs";

const { npm_command: command, INIT_CWD: calledFrom = "." } = process.env;
const inCheckout = ["ci", "install"].includes(command) && realpathSync(calledFrom) === realpathSync(".");

// Standard output is left to npm, whose callers read the package's name from it.
execSync(`npm run -s ${inCheckout ? "build:cli" : "build"}`, { stdio: ["ignore", process.stderr, "inherit"] });
