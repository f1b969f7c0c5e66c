import { startWorker } from "@/server/jobs/start-worker";
import type { DataOptions } from "../options";
import { say } from "../output";
import { stopRequested } from "../signals";
import { withDatabase } from "../with-database";

export function worker(options: DataOptions): Promise<void> {
  async function work(): Promise<void> {
    const runner = await startWorker();
    if (!process.send) say("The worker is running.");
    await Promise.race([runner.promise, stopRequested().then(() => runner.stop())]);
  }
  return withDatabase(options, work, { longRunning: true });
}
