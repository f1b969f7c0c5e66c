import { resolve } from "node:path";
import { closeDatabase, db, pool } from "@/server/db/client";
import { joinEmbedded } from "@/server/db/embedded/join-embedded";
import { migrate } from "@/server/db/migrate";
import { storedSetting } from "@/server/db/settings";
import { sql } from "@/server/db/sql";
import { AppError, messageOf } from "@/server/errors";
import { openDataFolder, type Purpose } from "./data-folder";
import type { DataOptions } from "./options";
import { say } from "./output";
import { stopRequested } from "./signals";

const storedPurpose = storedSetting<Purpose>("purpose");

function refuseMixing(where: string, holds: Purpose, wanted: Purpose | undefined): void {
  if (!wanted || holds === wanted) return;
  throw new AppError(
    "conflict",
    `${where} holds ${holds} data, which never shares a place with ${wanted} data. Choose another.`,
  );
}

async function checkReachable(): Promise<void> {
  await db()
    .execute(sql`select`)
    .catch((error: unknown) => {
      throw new AppError("unavailable", `The database can't be reached (${messageOf(error)}). Check DATABASE_URL.`);
    });
}

export interface Use {
  /** `demo` and `serve` insist on their own kind of data. Other commands work on either. */
  purpose?: Purpose;
  /** Set by commands that wait for a signal themselves, and end in their own time. */
  longRunning?: boolean;
}

/**
 * Runs `work` with a migrated database: the one in `DATABASE_URL`, else the data folder's embedded one.
 * The address and the secrets are left in the environment, for Next and for a worker process.
 */
export async function withDatabase<T>({ dataDir }: DataOptions, work: () => Promise<T>, use: Use = {}): Promise<T> {
  const interrupted = stopRequested();
  const folder = resolve(dataDir);
  const secrets = await openDataFolder(folder, use.purpose ?? "real");
  refuseMixing(folder, secrets.purpose, use.purpose);
  process.env.SETTLEDESK_SESSION_SECRET ||= secrets.sessionSecret;
  process.env.SETTLEDESK_ENCRYPTION_KEY ||= secrets.encryptionKey;

  const embedded = process.env.DATABASE_URL ? null : await joinEmbedded(folder, secrets.databasePassword);
  if (embedded) process.env.DATABASE_URL = embedded.url;
  if (!use.longRunning) {
    // Ending the process rolls back whatever it had begun.
    void interrupted.then(async () => {
      say("Interrupted.");
      await embedded?.leave();
      process.exit(1);
    });
  }

  try {
    await checkReachable();
    await migrate(pool());
    refuseMixing("The database", await storedPurpose.claim(db(), secrets.purpose), use.purpose);
    return await work();
  } finally {
    await closeDatabase();
    await embedded?.leave();
  }
}
