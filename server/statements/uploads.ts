import { z } from "zod";
import { getAccount } from "@/server/accounts/accounts";
import type { Actor } from "@/server/audit/actor";
import { db, type Tx, transaction } from "@/server/db/client";
import type { File, Upload } from "@/server/db/generated/client";
import { asJson, fromJson, type Sql, sql } from "@/server/db/sql";
import { AppError } from "@/server/errors";
import { openFile } from "@/server/files/open-file";
import { type IncomingFile, storeFile } from "@/server/files/store-file";
import { enqueue } from "@/server/jobs/enqueue";
import { LIMITS } from "@/server/limits";
import { answersInput } from "./answers";
import type { FileToImport } from "./import-file";
import type { Answers, FileKind, Reading } from "./read/types";

export const answerUploadInput = z.object({ id: z.uuid(), answers: answersInput });

export interface UploadView {
  id: string;
  kind: FileKind;
  name: string;
  size: number;
  answers: Answers;
  revision: number;
  percent: number;
  /** Null while the file is being read. */
  reading: Reading | null;
}

export function uploadedFile({ kind, answers, file }: Upload & { file: File }): FileToImport {
  const { id, name, size } = file;
  return { kind, fileId: id, name, size, source: () => openFile(id), answers: fromJson<Answers>(answers) };
}

function waitingFor(actor: Actor): { ownerId: string | null; runId: null } {
  return { ownerId: actor.id, runId: null };
}

async function discardWhere(tx: Tx, condition: Sql): Promise<void> {
  await tx.execute(sql`with gone as (delete from uploads where ${condition} returning file_id)
    delete from files where id in (select file_id from gone)`);
}

/** Stores a file and queues its preview. It replaces the person's waiting file of the same kind for the account. */
export function addUpload(
  actor: Actor,
  accountId: number,
  kind: FileKind,
  file: IncomingFile,
): Promise<{ id: string }> {
  return transaction(async (tx) => {
    await getAccount(tx, accountId);
    const fileId = await storeFile(tx, file);
    await tx.execute(sql`select pg_advisory_xact_lock(hashtext('uploads'), ${accountId})`);
    await discardWhere(
      tx,
      sql`account_id = ${accountId} and kind = ${kind} and owner_id = ${actor.id} and run_id is null`,
    );
    const { id } = await tx.prisma.upload.create({ data: { accountId, kind, fileId, ownerId: actor.id, answers: {} } });
    await enqueue(tx, "preview_upload", { uploadId: id });
    return { id };
  });
}

export async function listUploads(actor: Actor, accountId: number): Promise<UploadView[]> {
  const uploads = await db().prisma.upload.findMany({
    where: { accountId, ...waitingFor(actor) },
    include: { file: true },
  });
  return uploads.map(({ id, kind, file, answers, revision, percent, reading }) => ({
    id,
    kind,
    name: file.name,
    size: file.size,
    answers: fromJson<Answers>(answers),
    revision,
    percent,
    reading: fromJson<Reading | null>(reading),
  }));
}

/** Replaces the answers and reads the file again. */
export function answerUpload(actor: Actor, { id, answers }: z.infer<typeof answerUploadInput>): Promise<void> {
  return transaction(async (tx) => {
    const changed = await tx.execute(sql`
      update uploads set answers = ${asJson(answers)}, revision = revision + 1, reading = null, percent = 0
      where id = ${id} and owner_id = ${actor.id} and run_id is null`);
    if (!changed) throw new AppError("not_found", "This file is no longer waiting. Add it again.");
    await enqueue(tx, "preview_upload", { uploadId: id });
  });
}

export function discardUpload(actor: Actor, id: string): Promise<void> {
  return transaction((tx) => discardWhere(tx, sql`id = ${id} and owner_id = ${actor.id} and run_id is null`));
}

/** Files that nobody confirmed, and those of failed runs. */
export function removeAbandonedUploads(): Promise<void> {
  return transaction((tx) =>
    discardWhere(
      tx,
      sql`created_at < now() - make_interval(days => ${LIMITS.upload.keptDays})
        and (run_id is null or run_id in (select id from runs where state = 'failed'))`,
    ),
  );
}
