import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, startCommand } from "../support/cli";

/** Starts `settledesk demo` on a free port, and hands its demo.json to the tests. */
export default async function startDemo() {
  const folder = scratchFolder();
  const demo = startCommand(["demo", "--port", "0", "--data-dir", folder.path]);
  await demo.printed(/is ready at/);
  process.env.DEMO_JSON = readFileSync(join(folder.path, "demo.json"), "utf8");
  process.env.DEMO_DATA_DIR = folder.path;
  return async () => {
    const { stderr } = await demo.stop();
    folder.remove();
    if (stderr.includes('"level":"error"')) throw new Error(`The demo logged errors:\n${stderr}`);
  };
}
