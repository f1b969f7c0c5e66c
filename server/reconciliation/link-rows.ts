import { copyInto, emptyTempTable, inBatches, tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { type Sql, sql } from "@/server/db/sql";
import { LIMITS } from "@/server/limits";
import { descriptionKeys } from "./matching/description-keys";
import { type Scope, unmatchedSql } from "./scope";

const { entriesSharingReference, descriptionsSharingReference, batchEntries } = LIMITS.matching;

const ENTRY = sql`id, day, status, net, currency, batch_key is not null as batched, reference_key`;
const NO_ENTRY = sql`null::bigint, null::date, null::status, null::numeric, null, false, null`;

/** Every key of the account's entries, with the entry that it names or, for a batch, none. */
function allNames(accountId: number): Sql {
  const entries = sql`ledger_entries e where account_id = ${accountId}`;
  return sql`
    select reference_key as key, ${ENTRY} from ${entries}
    union all
    select provider_key, ${ENTRY} from ${entries} and provider_key <> reference_key and not exists (
      select from (select provider_key from ${entries} group by 1 having count(*) > ${entriesSharingReference}) common
      where common.provider_key = e.provider_key)
    union all
    select batch_key, ${NO_ENTRY} from ${entries} and batch_key is not null group by 1 having count(*) <= ${batchEntries}`;
}

/** The same for the given keys alone, by index. `+ 0` keeps the planner from walking the account's own index. */
function namesAmong(accountId: number, keys: Sql): Sql {
  const entries = sql`ledger_entries where account_id + 0 = ${accountId}`;
  return sql`select d.key, e.* from (select distinct key from (${keys}) k) d, lateral (
    select ${ENTRY} from ${entries} and reference_key = d.key
    union all
    select id, day, status, net, currency, batched, reference_key
    from (select ${ENTRY}, count(*) over () as sharing from ${entries} and provider_key = d.key) shared
    where sharing <= ${entriesSharingReference} and reference_key <> d.key
    union all
    select ${NO_ENTRY} from ${entries} and batch_key = d.key having count(*) between 1 and ${batchEntries}) e`;
}

/** Adds a link for each row of `keys` (id, key and the line's money) that names an entry or a batch. */
async function addLinks(tx: Tx, scope: Scope, keys: Sql, inDescription: boolean): Promise<void> {
  // The first matching reads the whole ledger once. Later ones look up only their own keys.
  const names = scope.seen.line === "0" ? allNames(scope.accountId) : namesAmong(scope.accountId, keys);
  await tx.execute(sql`
    insert into links
    select k.id, e.id, e.day, ${inDescription}, e.batched, e.reference_key = k.key,
      coalesce(k.status = 'completed' and e.status = 'completed' and k.net = e.net and k.currency = e.currency, false), k.key
    from (${keys}) k join (${names}) e using (key)`);
}

async function collectDescriptionKeys(tx: Tx, scope: Scope): Promise<void> {
  const lengths = new Set(scope.referenceLengths);
  const unnamed = sql`select id, status, net, currency, description from (${unmatchedSql("line", scope)}) l
    where description is not null and not exists (select from links k where k.line_id = l.id and k.entry_id is not null)`;

  await emptyTempTable(tx, "described_keys", "id bigint, status status, net numeric, currency text, key text");
  for await (const lines of inBatches<Record<"id" | "status" | "net" | "currency" | "description", string>>(
    tx,
    unnamed,
  )) {
    const rows = lines.flatMap(({ id, status, net, currency, description }) =>
      descriptionKeys(description, lengths).map((key) => [id, status, net, currency, key]),
    );
    await copyInto(tx, "described_keys", (write) => write(rows));
  }
  await tx.execute(sql`analyze described_keys`);
}

/**
 * Fills `links` with what each unmatched line points at: by its reference columns and, where those name no entry,
 * by its description. Matched entries are linked too, so that a line that repeats one is known for a duplicate.
 */
export async function linkRows(tx: Tx, scope: Scope): Promise<void> {
  await emptyTempTable(
    tx,
    "links",
    `line_id bigint, entry_id bigint, entry_day date, in_description boolean, entry_batched boolean,
     by_own_reference boolean, agrees boolean, key text`,
  );
  const columnKeys = sql`select id, status, net, currency, unnest(ref_keys) as key from (${unmatchedSql("line", scope)}) l`;
  await addLinks(tx, scope, columnKeys, false);
  await tx.execute(sql`analyze links`);

  await collectDescriptionKeys(tx, scope);
  await addLinks(tx, scope, sql`select * from described_keys`, true);
  await tempTable(
    tx,
    "common_words",
    sql`select key from described_keys group by key having count(*) > ${descriptionsSharingReference}`,
  );
  await tx.execute(sql`delete from links where in_description and key in (select key from common_words)`);

  // Beside an entry's own reference, a batch is only a column that says where the payment was settled.
  await tx.execute(sql`
    delete from links b where entry_id is null and exists (
      select from links k where k.line_id = b.line_id and k.entry_id is not null and k.in_description <= b.in_description)`);
  await tx.execute(sql`analyze links`);
}
