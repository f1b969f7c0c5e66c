import { createHash, randomUUID } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { Logger, runMigrations } from "graphile-worker";
import type pg from "pg";
import { AppError } from "@/server/errors";
import { packageRoot } from "./package-root";

// Prisma's own table, so that its tools agree with us on what has been applied.
const HISTORY = `create table if not exists _prisma_migrations (
  id varchar(36) primary key, checksum varchar(64) not null, finished_at timestamptz,
  migration_name varchar(255) not null, logs text, rolled_back_at timestamptz,
  started_at timestamptz not null default now(), applied_steps_count integer not null default 0)`;

async function readMigrations(): Promise<{ name: string; script: string; checksum: string }[]> {
  const folder = join(packageRoot(), "prisma", "migrations");
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort();
  return Promise.all(
    names.map(async (name) => {
      const script = (await readFile(join(folder, name, "migration.sql"), "utf8")).replaceAll("\r\n", "\n");
      return { name, script, checksum: createHash("sha256").update(script).digest("hex") };
    }),
  );
}

async function applyPending(client: pg.ClientBase): Promise<void> {
  const migrations = await readMigrations();
  await client.query(HISTORY);
  const { rows: applied } = await client.query<{ name: string; checksum: string }>(
    "select migration_name as name, checksum from _prisma_migrations where finished_at is not null",
  );
  for (const { name, checksum } of applied) {
    const known = migrations.find((migration) => migration.name === name);
    if (!known)
      throw new AppError("unavailable", `The database is newer than this program (${name}). Upgrade Settledesk.`);
    if (known.checksum !== checksum) {
      throw new AppError("unavailable", `The migration ${name} differs from the one applied. Reinstall Settledesk.`);
    }
  }
  for (const { name, script, checksum } of migrations) {
    if (applied.some((done) => done.name === name)) continue;
    await client.query("begin");
    await client.query(script);
    await client.query(
      `insert into _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       values ($1, $2, $3, now(), 1)`,
      [randomUUID(), checksum, name],
    );
    await client.query("commit");
  }
}

/** Applies pending migrations, ours and the job queue's, each whole or not at all. Processes take turns. */
export async function migrate(pool: pg.Pool): Promise<void> {
  const client = await pool.connect();
  try {
    await client.query("select pg_advisory_lock(hashtext('settledesk migrations'))");
    await runMigrations({ pgPool: pool, logger: new Logger(() => () => undefined) });
    await applyPending(client);
  } finally {
    // Closing the connection gives up the lock and rolls back a migration that failed.
    client.release(true);
  }
}
