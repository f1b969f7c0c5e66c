import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { link, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { AppError, messageOf } from "@/server/errors";

export type Purpose = "real" | "demo";

const secretsFile = z.object({
  purpose: z.enum(["real", "demo"]),
  databasePassword: z.string(),
  sessionSecret: z.string(),
  encryptionKey: z.string(),
});

export type Secrets = z.infer<typeof secretsFile>;

async function createSecrets(folder: string, path: string, purpose: Purpose): Promise<void> {
  if (existsSync(join(folder, "postgres")) && !existsSync(path)) {
    throw new AppError(
      "unavailable",
      `${path} is missing, and the database beside it can't be opened without it. Restore it.`,
    );
  }
  const secret = (): string => randomBytes(32).toString("hex");
  const secrets: Secrets = { purpose, databasePassword: secret(), sessionSecret: secret(), encryptionKey: secret() };
  const draft = `${path}.${process.pid}`;
  await writeFile(draft, `${JSON.stringify(secrets, null, 2)}\n`, { mode: 0o600, flush: true });
  // A link fails if the name is taken, so of two first starts one wins and both read its secrets.
  await link(draft, path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EEXIST") throw error;
  });
  await rm(draft);
}

/** Reads a data folder's secrets, generating them on the first start. */
export async function openDataFolder(folder: string, purposeIfNew: Purpose): Promise<Secrets> {
  const path = join(folder, "secrets.json");
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if (!existsSync(path)) await createSecrets(folder, path, purposeIfNew);
    return secretsFile.parse(JSON.parse(await readFile(path, "utf8")));
  } catch (error) {
    if (error instanceof AppError) throw error;
    const damaged = error instanceof SyntaxError || error instanceof z.ZodError;
    throw new AppError(
      "unavailable",
      damaged ? `${path} is damaged. Restore it.` : `The data folder can't be used: ${messageOf(error)}.`,
    );
  }
}
