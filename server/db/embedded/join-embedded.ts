import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import pg from "pg";
import lockfile from "proper-lockfile";
import { DATABASE_USER, ensureCluster, recordedPort, startServer, stopServer } from "./cluster";
import { openToolbox } from "./toolbox";

export interface EmbeddedServer {
  url: string;
  /** Stops the server, unless another command still uses it. */
  leave(): Promise<void>;
}

/** Each command that uses the server holds one connection under this name, which ends when the command does. */
const MEMBER = "settledesk member";

async function inTurn<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const retries = { retries: 3000, factor: 1, minTimeout: 200 };
  const release = await lockfile.lock(folder, { retries, stale: 10_000, onCompromised: () => undefined });
  try {
    return await work();
  } finally {
    await release().catch(() => undefined);
  }
}

async function becomeMember(url: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url, application_name: MEMBER, connectionTimeoutMillis: 10_000 });
  client.on("error", () => undefined);
  await client.connect();
  return client;
}

async function othersRemain(member: pg.Client): Promise<boolean> {
  const others = "select from pg_stat_activity where application_name = $1 and pid <> pg_backend_pid()";
  const { rowCount } = await member.query(others, [MEMBER]);
  return Boolean(rowCount);
}

/** Joins the PostgreSQL server of a data folder, creating and starting it if need be. */
export async function joinEmbedded(dataDir: string, password: string): Promise<EmbeddedServer> {
  const folder = join(dataDir, "postgres");
  const urlFor = (port: number): string => `postgresql://${DATABASE_USER}:${password}@127.0.0.1:${port}/postgres`;
  await mkdir(folder, { recursive: true, mode: 0o700 });

  const { url, member } = await inTurn(folder, async () => {
    const port = await recordedPort(folder);
    const joined = port && (await becomeMember(urlFor(port)).catch(() => null));
    if (joined) return { url: urlFor(port), member: joined };

    const tools = await openToolbox(folder);
    await ensureCluster(folder, tools, password);
    const url = urlFor(await startServer(folder, tools));
    return { url, member: await becomeMember(url) };
  });

  return {
    url,
    leave: () =>
      inTurn(folder, async () => {
        const stays = await othersRemain(member).catch(() => true);
        await member.end();
        if (!stays) await stopServer(await openToolbox(folder));
      }),
  };
}
