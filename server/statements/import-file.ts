import type { Account } from "@/server/accounts/accounts";
import type { Actor } from "@/server/audit/actor";
import { recordAudit } from "@/server/audit/record-audit";
import type { Tx } from "@/server/db/client";
import { sql } from "@/server/db/sql";
import { AppError } from "@/server/errors";
import { bookEntries, type Stored } from "@/server/ledger/book-entries";
import { readFile } from "./read/read-file";
import type { Answers, ByteSource, FileKind, ReadHooks, Reading, Row } from "./read/types";
import { storeLines } from "./store-lines";

export interface FileToImport {
  kind: FileKind;
  fileId: string;
  name: string;
  size: number;
  source: ByteSource;
  answers: Answers;
}

export interface Imported extends Stored {
  warnings: string[];
}

/** A file that was refused or needs an answer, with the reading that says why. */
export class UnreadFileError extends AppError {
  constructor(
    readonly kind: FileKind,
    name: string,
    readonly reading: Reading,
  ) {
    const [problem] = [...reading.errors, ...reading.questions];
    super("invalid", `${name}: ${problem?.text} Nothing was imported.`);
  }
}

/** Reads a file as this account does. The preview and the import both come here, so they can't disagree. */
export function readForAccount(
  account: Pick<Account, "currency" | "timeZone">,
  file: Pick<FileToImport, "kind" | "size" | "source" | "answers">,
  onShare: (share: number) => void,
  onRows?: ReadHooks["onRows"],
): Promise<Reading> {
  return readFile(
    file.source,
    { ...file.answers, kind: file.kind, currency: account.currency, timeZone: account.timeZone },
    { onRows, onProgress: ({ pass, passes, bytes }) => onShare((pass - 1 + bytes / file.size) / passes) },
  );
}

/** Imports a ledger file or a statement. A refusal throws, and the transaction then stores nothing. */
export async function importFile(
  tx: Tx,
  run: { id: string; actor: Actor; account: Account },
  file: FileToImport,
  onShare: (share: number) => void,
): Promise<Imported> {
  const { account } = run;
  const { id: importId } = await tx.prisma.import.create({
    data: { accountId: account.id, runId: run.id, kind: file.kind, fileId: file.fileId },
  });

  const seen = { rows: 0, first: "9999", last: "", warnings: [] as string[] };
  async function produce(write: (rows: readonly Row[]) => Promise<void>): Promise<void> {
    seen.rows = 0;
    const reading = await readForAccount(account, file, onShare, (rows) => {
      seen.rows += rows.length;
      for (const { day } of rows) {
        if (day < seen.first) seen.first = day;
        if (day > seen.last) seen.last = day;
      }
      return write(rows);
    });
    if (reading.status !== "read") throw new UnreadFileError(file.kind, file.name, reading);
    seen.warnings = reading.warnings;
  }

  const storing =
    file.kind === "ledger"
      ? bookEntries(tx, account, { importId, produce, place: (line) => `Line ${line}` })
      : storeLines(tx, account, { importId, produce });
  const stored = await storing.catch((error: unknown) => {
    if (!(error instanceof AppError) || error instanceof UnreadFileError) throw error;
    throw new AppError(error.code, `${file.name}: ${error.message} Nothing was imported.`);
  });

  await tx.execute(sql`
    update imports set rows = ${seen.rows}, added = ${stored.added}, updated = ${stored.updated},
      first_day = ${seen.rows ? seen.first : null}, last_day = ${seen.rows ? seen.last : null}
    where id = ${importId}`);
  await recordAudit(tx, run.actor, {
    action: "import.completed",
    subjectId: importId,
    summary: `Imported the ${file.kind} ${file.name} into ${account.name}: ${stored.added} of ${seen.rows} rows were new`,
    details: { accountId: account.id, fileId: file.fileId, answers: file.answers, ...stored },
  });

  const stale = `${stored.stale} of its rows have an earlier status than the one already stored, which was kept.`;
  const warnings = [...seen.warnings, ...(stored.stale > 0 ? [stale] : [])];
  return { ...stored, warnings: warnings.map((warning) => `${file.name}: ${warning}`) };
}
