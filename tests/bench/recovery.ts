import assert from "node:assert/strict";
import { apiAs } from "../support/api";
import { CrashingServe, VICTIMS } from "../support/crashing-serve";
import { accountAwaiting, eventually } from "../support/faults";

export const INTERRUPTED_LINES = 30_000;

/** For each victim, the seconds from its `kill -9` during an import until that import has been done again. */
export async function timeRecoveries() {
  const serve = new CrashingServe();
  await serve.start();
  try {
    const { key } = await apiAs("admin");
    const seconds = {};
    for (const [victim, kill] of Object.entries(VICTIMS)) {
      const account = await accountAwaiting(INTERRUPTED_LINES);
      await account.send(serve.url, key);
      await eventually(async () => assert.equal((await account.standing()).state, "running"), 10);
      const began = performance.now();
      await kill(serve);
      const whole = { state: "done", lines: INTERRUPTED_LINES, matches: INTERRUPTED_LINES };
      await eventually(async () => assert.deepEqual(await account.standing(), whole));
      seconds[victim] = (performance.now() - began) / 1000;
    }
    return seconds;
  } finally {
    await serve.remove();
  }
}
