import { Logger, parseCronItems, type Runner, run, type TaskList } from "graphile-worker";
import { pool } from "@/server/db/client";
import { log } from "@/server/log";
import { SCHEDULE, TASKS } from "./tasks";

const CONCURRENCY = 12;

const logger = new Logger(() => (level, message) => {
  if (level === "error") log("error", message);
  if (level === "warning") log("warn", message);
});

export function startWorker(): Promise<Runner> {
  return run({
    pgPool: pool(),
    concurrency: CONCURRENCY,
    noHandleSignals: true,
    logger,
    // Payloads were written by `enqueue`, which holds each to its task's type.
    taskList: TASKS as TaskList,
    parsedCronItems: parseCronItems(Object.entries(SCHEDULE).map(([task, match]) => ({ task, match }))),
  });
}
