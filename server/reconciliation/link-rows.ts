import { copyInto, emptyTempTable, inBatches, tempTable } from "@/server/db/bulk";
import type { Tx } from "@/server/db/client";
import { type Sql, sql } from "@/server/db/sql";
import { LIMITS } from "@/server/limits";
import { type KeyKind, namesSql } from "./entry-names";
import { descriptionKeys } from "./matching/description-keys";
import { type Scope, unmatchedSql } from "./scope";

/** Beyond this, reading the ledger through is quicker than looking each key up. */
const KEYS_LOOKED_UP = 400_000;

/** A link for each row of `keys` (id, key and the line's money) that is one of `names`. */
function linksSql(keys: Sql, names: Sql, inDescription: boolean, secondKey: Sql = sql`null::text`): Sql {
  return sql`
    select k.id as line_id, e.id as entry_id, e.day as entry_day, ${inDescription}::boolean as in_description,
      e.batched as entry_batched, e.reference_key = k.key as by_own_reference,
      coalesce(k.status = 'completed' and e.status = 'completed' and k.net = e.net and k.currency = e.currency, false) as agrees,
      k.key, ${secondKey} as second_key
    from (${keys}) k join (${names}) e using (key)`;
}

const keysOf = (lines: Sql): Sql =>
  sql`select id, status, net, currency, ref_keys, unnest(ref_keys) as key from ${lines} l`;

/**
 * Most lines carry just the two references of one entry. That outranks whatever else either may name, so one link
 * with a `second_key` says it all. The other lines are put into `other_lines`.
 */
async function linkByOwnReference(tx: Tx, scope: Scope): Promise<void> {
  const lines = sql`(${unmatchedSql("line", scope)})`;
  const secondKey = sql`case when cardinality(k.ref_keys) = 2 and e.provider_key <> k.key and e.provider_key = any(k.ref_keys)
    then e.provider_key end`;
  const keys = keysOf(lines);
  await tempTable(
    tx,
    "links",
    linksSql(keys, namesSql(scope.accountId, keys, ["reference"], scope.seen.line === "0"), false, secondKey),
  );
  await tempTable(
    tx,
    "other_lines",
    sql`select id, status, net, currency, ref_keys, description from ${lines} l
      where not exists (select from links k where k.line_id = l.id and k.second_key is not null)`,
  );
}

async function addLinks(tx: Tx, scope: Scope, keys: Sql, kinds: KeyKind[], inDescription: boolean): Promise<void> {
  const { many } = await tx.one<{ many: boolean }>(
    sql`select exists (select from (${keys}) k offset ${KEYS_LOOKED_UP}) as many`,
  );
  await tx.execute(
    sql`insert into links ${linksSql(keys, namesSql(scope.accountId, keys, kinds, many), inDescription)}`,
  );
}

async function collectDescriptionKeys(tx: Tx, scope: Scope): Promise<void> {
  const lengths = new Set(scope.referenceLengths);
  const unnamed = sql`select id, status, net, currency, description from other_lines l where description is not null
    and not exists (select from links k where k.line_id = l.id and k.entry_id is not null and k.second_key is null)`;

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
  await tx.execute(sql`delete from described_keys where key in (
    select key from described_keys group by key having count(*) > ${LIMITS.matching.descriptionsSharingReference})`);
}

/**
 * Fills `links` with what each unmatched line points at: by its reference columns and, where those name no entry,
 * by its description. Matched entries are linked too, so that a line that repeats one is known for a duplicate.
 */
export async function linkRows(tx: Tx, scope: Scope): Promise<void> {
  await linkByOwnReference(tx, scope);
  await addLinks(tx, scope, keysOf(sql`other_lines`), ["provider", "batch"], false);
  await collectDescriptionKeys(tx, scope);
  await addLinks(tx, scope, sql`select * from described_keys`, ["reference", "provider", "batch"], true);

  // Beside an entry's own reference, a batch is only a column that says where the payment was settled.
  await tx.execute(sql`
    delete from links b where entry_id is null and exists (
      select from links k where k.line_id = b.line_id and k.entry_id is not null and k.second_key is null
        and k.in_description <= b.in_description)`);
  await tx.execute(sql`analyze links`);
}
