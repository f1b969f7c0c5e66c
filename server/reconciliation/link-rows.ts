import { copyInto, inBatches, tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { type Sql, sql } from "@/server/db/sql";
import { LIMITS } from "@/server/limits";
import { descriptionKeys } from "./matching/description-keys";

/** Adds a link for each row of `keys` (line_id, key) that is an entry's reference, provider reference or batch. */
async function addLinks(tx: Tx, accountId: number, keys: Sql, inDescription: boolean): Promise<void> {
  await tempTable(
    tx,
    "new_links",
    sql`with named as (
        select id, reference_key as key from ledger_entries where account_id = ${accountId}
        union all
        select id, provider_key from ledger_entries e
        where account_id = ${accountId} and provider_key <> reference_key
          and not exists (select from placeholder_keys p where p.key = e.provider_key))
      select k.line_id, e.id as entry_id, k.key from ${keys} k join named e using (key)`,
  );
  await tx.execute(sql`
    insert into new_links select k.line_id, null, k.key from ${keys} k join batch_keys using (key)
    where not exists (select from new_links n where n.line_id = k.line_id)`);

  const common = sql`select key from new_links group by key
    having min(line_id) <> max(line_id) and count(distinct line_id) > ${LIMITS.matching.descriptionsSharingReference}`;
  if (inDescription) await tx.execute(sql`delete from new_links where key in (${common})`);
  await tx.execute(sql`insert into links select line_id, entry_id, key, ${inDescription} from new_links`);
}

async function collectDescriptionKeys(tx: Tx, accountId: number): Promise<void> {
  const { lengths } = await tx.one<{ lengths: number[] }>(sql`
    select array(select distinct unnest(array[length(reference_key), length(provider_key), length(batch_key)])
      from ledger_entries where account_id = ${accountId}) as lengths`);
  const wanted = new Set(lengths);
  const unnamed = sql`select id, description from unmatched_lines l where description is not null
    and not exists (select from links k where k.line_id = l.id and k.entry_id is not null)`;

  await tempTable(tx, "described_keys", sql`select line_id, key from links where false`);
  for await (const lines of inBatches<{ id: string; description: string }>(tx, unnamed)) {
    const rows = lines.flatMap(({ id, description }) => descriptionKeys(description, wanted).map((key) => [id, key]));
    await copyInto(tx, "described_keys", (write) => write(rows));
  }
  await tx.execute(sql`analyze described_keys`);
}

/**
 * Fills `links` with what each unmatched line points at: by its reference columns and, where those name no entry,
 * by its description. Matched entries are linked too, so that a line that repeats one is known for a duplicate.
 */
export async function linkRows(tx: Tx, accountId: number): Promise<void> {
  await tempTable(
    tx,
    "unmatched_lines",
    sql`select id, day, ref_keys, description, status, net, currency from statement_lines l where account_id = ${accountId}
      and not exists (select from line_placements p where p.line_id = l.id and p.match_id is not null)`,
  );
  await tempTable(
    tx,
    "placeholder_keys",
    sql`select provider_key as key from ledger_entries where account_id = ${accountId} and provider_key is not null
      group by 1 having count(*) > ${LIMITS.matching.entriesSharingReference}`,
  );
  await tempTable(
    tx,
    "batch_keys",
    sql`select batch_key as key from ledger_entries where account_id = ${accountId} and batch_key is not null
      group by 1 having count(*) <= ${LIMITS.matching.batchEntries}`,
  );
  await tempTable(
    tx,
    "links",
    sql`select 0::bigint as line_id, 0::bigint as entry_id, ''::text as key, false as in_description where false`,
  );

  await addLinks(tx, accountId, sql`(select id as line_id, unnest(ref_keys) as key from unmatched_lines)`, false);
  await tx.execute(sql`analyze links`);
  await collectDescriptionKeys(tx, accountId);
  await addLinks(tx, accountId, sql`described_keys`, true);
  await tx.execute(sql`analyze links`);
}
